//! First-in, first-out lists, from which any member can leave in constant time.

/// Some numbered chains, and numbered members that are each in one of them at most.
///
/// Each chain is a ring through a node of its own, so joining and leaving need no branch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chains {
    /// A node for each chain, then one for each member.
    nodes: Vec<Node>,
    chains: usize,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    before: u32,
    after: u32,
}

impl Node {
    fn alone(index: usize) -> Self {
        let index = index as u32;
        Self {
            before: index,
            after: index,
        }
    }
}

impl Chains {
    /// Leaves so many empty chains, and no member.
    pub(crate) fn reset(&mut self, chains: usize) {
        self.chains = chains;
        self.nodes.clear();
        self.nodes.extend((0..chains).map(Node::alone));
    }

    /// Admits the next member, which is in no chain.
    pub(crate) fn add_member(&mut self) {
        self.nodes.push(Node::alone(self.nodes.len()));
    }

    #[inline]
    pub(crate) fn first(&self, chain: usize) -> Option<usize> {
        (self.nodes[chain].after as usize).checked_sub(self.chains)
    }

    #[inline]
    pub(crate) fn after(&self, member: usize) -> Option<usize> {
        self.first(self.chains + member)
    }

    pub(crate) fn members(&self, chain: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.first(chain), |&member| self.after(member))
    }

    /// Adds a member that is in no chain to the end of one.
    #[inline]
    pub(crate) fn push(&mut self, chain: usize, member: usize) {
        let nodes = self.nodes.as_mut_slice();
        let node = self.chains + member;
        let last = std::mem::replace(&mut nodes[chain].before, node as u32);
        nodes[last as usize].after = node as u32;
        nodes[node] = Node {
            before: last,
            after: chain as u32,
        };
    }

    /// Hands over a chain's members in order, and leaves it unfit for use until the next reset.
    #[inline(always)]
    pub(crate) fn empty_for_good(&mut self, chain: usize, mut take: impl FnMut(usize)) {
        let mut node = self.nodes[chain].after as usize;
        while node != chain {
            take(node - self.chains);
            node = std::mem::replace(&mut self.nodes[node], Node::alone(node)).after as usize;
        }
    }

    /// Takes a member out of its chain, if it is in one.
    #[inline]
    pub(crate) fn remove(&mut self, member: usize) {
        let nodes = self.nodes.as_mut_slice();
        let node = self.chains + member;
        let Node { before, after } = nodes[node];
        nodes[before as usize].after = after;
        nodes[after as usize].before = before;
        nodes[node] = Node::alone(node);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_keep_their_order_as_others_come_and_go() {
        let mut chains = Chains::default();
        chains.reset(2);
        (0..4).for_each(|_| chains.add_member());
        [3, 0, 2, 1]
            .into_iter()
            .for_each(|member| chains.push(1, member));
        [0, 0, 3]
            .into_iter()
            .for_each(|member| chains.remove(member));
        chains.push(1, 3);
        let order: Vec<usize> = chains.members(1).collect();
        assert_eq!((chains.first(0), order), (None, vec![2, 1, 3]));
    }
}
