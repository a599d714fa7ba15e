use super::*;

fn rows(text: &str) -> Result<Vec<Vec<f64>>> {
    let file = Span::whole("case.m", text);
    let field = Script::run(&file, &["bus"])?.field("bus");
    Ok(field
        .into_iter()
        .flat_map(|field| field.rows)
        .map(|(cells, _)| cells)
        .collect())
}

#[test]
fn arithmetic_has_matlabs_spacing_and_precedence() {
    for (elements, expected) in [
        (
            "1 -2, 1 - 2, 1-2, 1- 2 +3",
            &[1.0, -2.0, -1.0, -1.0, -1.0, 3.0][..],
        ),
        ("-2^2 2^-1 2^3^2 (1 -2)", &[-4.0, 0.5, 64.0, -1.0]),
        ("1+2*3 8/2/2 2*-3 1./4 2.^2", &[7.0, 2.0, -6.0, 0.25, 4.0]),
        (
            "1e3 1E-1 1d+2 .5 5. Inf -inf",
            &[1e3, 0.1, 100.0, 0.5, 5.0, f64::INFINITY, f64::NEG_INFINITY],
        ),
        (
            "sqrt(9) cos(pi) 2:4 6:-2:3 3:2 []",
            &[3.0, -1.0, 2.0, 3.0, 4.0, 6.0, 4.0],
        ),
        (
            "1... ] is no end\n2 ...\n-3 % nor is ]\n",
            &[1.0, 2.0, -3.0],
        ),
        ("[1; 2]' .* [3 4] - 1", &[2.0, 7.0]),
    ] {
        assert_eq!(
            rows(&format!("mpc.bus = [{elements}];")).unwrap(),
            [expected],
            "{elements}"
        );
    }
}

#[test]
fn statements_take_effect_wherever_they_stand() {
    for (statements, expected) in [
        (
            "mpc.bus(:, 2) = mpc.bus(:, 2) / 2",
            [[1.0, 1.0], [3.0, 2.0]],
        ),
        ("mpc.bus(end, :) = 0;", [[1.0, 2.0], [0.0, 0.0]]),
        ("mpc.bus(:, 1) = [7 8];", [[7.0, 2.0], [8.0, 4.0]]),
        (
            "mpc.bus(:, [1 2]) = mpc.bus(:, [2, 1]);",
            [[2.0, 1.0], [4.0, 3.0]],
        ),
        ("mpc.bus = [mpc.bus(2, :); 5 6];", [[3.0, 4.0], [5.0, 6.0]]),
        ("k = 9, mpc.bus(1, 1) = k; k = 0;", [[9.0, 2.0], [3.0, 4.0]]),
        (
            "[~, B] = idx_bus; mpc.bus(1, B) = 9;",
            [[1.0, 9.0], [3.0, 4.0]],
        ),
        (
            "define_constants; mpc.bus(1, :) = [ANGMIN PC1];",
            [[12.0, 11.0], [3.0, 4.0]],
        ),
        (
            "mpc.names = {\n'a}'; 'it''s 5 %'\n}; mpc.bus(1, 1) = 9;",
            [[9.0, 2.0], [3.0, 4.0]],
        ),
        (
            "mpc.cost = ones(2, 1)'; mpc.bus(1, 1) = 9; mpc.note = \"%\";",
            [[9.0, 2.0], [3.0, 4.0]],
        ),
        (
            "%{ is no block\nmpc.bus(1, 1) = 9; %{\n",
            [[9.0, 2.0], [3.0, 4.0]],
        ),
        (
            "%{\n%{\n%}\nmpc.bus(1, 1) = 9;\n%}",
            [[1.0, 2.0], [3.0, 4.0]],
        ),
        ("other.bus = [5 6];", [[1.0, 2.0], [3.0, 4.0]]),
        ("return\nmpc.bus = [5 6];", [[1.0, 2.0], [3.0, 4.0]]),
        (
            "end\nfunction mpc = other\nmpc.bus = [5 6];",
            [[1.0, 2.0], [3.0, 4.0]],
        ),
    ] {
        let text = format!("function mpc = sample(a, b), mpc.bus = [1 2\n3 4];\n{statements}");
        assert_eq!(rows(&text).unwrap(), expected, "{statements}");
    }
}

#[test]
fn what_is_not_understood_is_refused_at_its_line() {
    let doubling = "mpc.bus = [mpc.bus mpc.bus]; ".repeat(40);
    let nesting = format!("mpc.bus = {}", "(".repeat(10_000));
    for (statement, said) in [
        ("mpc = scale_load(2, mpc);", "is code"),
        ("if true, mpc.bus(1, 1) = 0; end", "is code"),
        ("mpc.bus(mpc.bus(:, 1) > 1, 2) = 0;", "is code"),
        ("mpc.bus(3) = 0;", "is code"),
        ("mpc.bus(:, 1) *= 2;", "is code"),
        ("mpc.('bus') = 0;", "is code"),
        ("mpc(1).bus = 0;", "is code"),
        ("mpc.bus = mpc.bus * mpc.bus;", "is code"),
        ("mpc.note = evalc('mpc.bus = 0');", "is code"),
        ("mpc.note = 'a' mpc.bus = 0;", "is code"),
        ("end, mpc.bus = 0;", "is code"),
        ("mpc.bus(1, :) = [];", "do not agree"),
        ("mpc.bus(3, 1) = 0;", "not one of 1 to 2"),
        ("mpc.bus(:, PD) = 0;", "`PD` is not a number"),
        (
            "mpc.cost = rand(1); mpc.bus = mpc.cost;",
            "`mpc.cost` is not a number",
        ),
        ("mpc.bus = [1 2i];", "`2i` is not a number"),
        ("mpc.bus = [1.2.3];", "`1.2.3` is not a number"),
        ("mpc.bus = [1,,2];", "is missing"),
        ("mpc.bus = [1 2; 3];", "lacks a value"),
        ("mpc.bus = [1 2", "never closed"),
        ("mpc.cost = [1 2", "never closed"),
        ("mpc.note = 'a; mpc.bus = 0;", "never closed"),
        ("%{\nmpc.bus = 0;", "never closed"),
        ("mpc.bus = 1:1e15;", "more than"),
        (&doubling, "more than"),
        (&nesting, "nested"),
    ] {
        let error = rows(&format!("mpc.bus = [1 2; 3 4];\n{statement}"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(said) && error.contains("case.m:2"),
            "{error}"
        );
    }
}

#[test]
fn a_case_that_is_cut_short_anywhere_is_read_or_refused() {
    let text = "function [mpc] = é(a, b)\n%{\n%}\nmpc.bus = [1 -2e1 ...\n 3; 4, 5.' 6];\nmpc.n = {'é''', \"b\"};\n\
                [A, ~] = idx_gen();\nmpc.bus(A:end, [1 2]) = -sqrt(mpc.bus(:, 3:-1:2).^2)';\nend";
    assert_eq!(rows(text).unwrap(), [[-3.0, -6.0, 3.0], [-20.0, -5.0, 6.0]]);
    for (at, _) in text.char_indices() {
        for part in [&text[..at], &text[at..]] {
            assert!(
                rows(part)
                    .err()
                    .is_none_or(|error| error.to_string().contains("case.m:"))
            );
        }
    }
}
