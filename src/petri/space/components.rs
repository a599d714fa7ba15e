//! Strongly connected components, by Tarjan's method with a stack of its own.

const UNSEEN: u32 = 0;
/// Set in a node's entry once that is its component's number, and no longer its lowest link.
const DONE: u32 = 1 << 31;

pub(in crate::petri) struct Components {
    /// For each node. No edge leads to a component with a higher number.
    pub(in crate::petri) of: Vec<u32>,
    pub(in crate::petri) count: usize,
}

impl Components {
    /// `starts` says where each node's edges start, and `target` where an edge leads.
    pub(in crate::petri) fn find(starts: &[u32], target: impl Fn(usize) -> u32) -> Self {
        let mut links = vec![UNSEEN; starts.len() - 1];
        let mut open = Vec::new();
        let mut count = 0;
        let mut seen = 0;
        // Each node on the path, its next edge, and the order in which it was seen.
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        for root in 0..links.len() as u32 {
            let mut entering = Some(root).filter(|&root| links[root as usize] == UNSEEN);
            loop {
                if let Some(node) = entering.take() {
                    seen += 1;
                    links[node as usize] = seen;
                    open.push(node);
                    path.push((node, starts[node as usize], seen));
                }
                let Some((node, edge, order)) = path.last_mut() else {
                    break;
                };
                let mut lowest = links[*node as usize];
                // An edge that is entered is looked at again on the way back.
                while *edge < starts[*node as usize + 1] && entering.is_none() {
                    let next = target(*edge as usize);
                    match links[next as usize] {
                        UNSEEN => entering = Some(next),
                        link => (lowest, *edge) = (lowest.min(link), *edge + 1),
                    }
                }
                links[*node as usize] = lowest;
                if entering.is_none() {
                    if lowest == *order {
                        let first = open.iter().rposition(|member| member == node).unwrap_or(0);
                        open.drain(first..)
                            .for_each(|member| links[member as usize] = DONE | count);
                        count += 1;
                    }
                    path.pop();
                }
            }
        }
        links.iter_mut().for_each(|link| *link &= !DONE);
        Self {
            of: links,
            count: count as usize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Key;

    #[test]
    fn two_nodes_share_a_component_if_each_reaches_the_other() {
        for seed in 0..200 {
            let edges: Vec<u32> = (0..12)
                .map(|edge| Key::from_seed(seed).child(edge).below(8) as u32)
                .collect();
            let starts = [0, 2, 2, 3, 6, 7, 9, 11, 12];
            let mut reaches = [[false; 8]; 8];
            for node in 0..8 {
                reaches[node][node] = true;
                edges[starts[node] as usize..starts[node + 1] as usize]
                    .iter()
                    .for_each(|&next| reaches[node][next as usize] = true);
            }
            for (via, from, to) in (0..512).map(|at| (at / 64, at / 8 % 8, at % 8)) {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
            let found = Components::find(&starts, |edge| edges[edge]).of;
            for (from, to) in (0..64).map(|at| (at / 8, at % 8)) {
                assert_eq!(
                    found[from] == found[to],
                    reaches[from][to] && reaches[to][from]
                );
                assert!(!reaches[from][to] || found[from] >= found[to]);
            }
        }
    }
}
