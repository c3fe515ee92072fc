//! The rational operations in place. States and arcs come out in the order that OpenFst gives them.
//! Only a union may have one state less: OpenFst adds a new start unless it happens to know that the
//! old one lies on no cycle.

use crate::fst::{Arc, EPSILON, Fst, MutableFst, StateId, Weight};
use crate::support::joint_symbols::adopt;

fn epsilon<W: Weight>(weight: W, nextstate: StateId) -> Arc<W> {
    Arc::new(EPSILON, EPSILON, weight, nextstate)
}

impl<W: Weight> MutableFst<W> {
    /// Makes the machine also do what `other` does, in time linear in `other`. Symbol tables are
    /// joined as by [`ops::union`](crate::ops::union).
    pub fn union(&mut self, other: &Fst<W>) {
        let other = adopt(self.symbols_mut(), other);
        let Some(other_start) = other.start() else { return };
        let Some(mut start) = self.start() else {
            let offset = self.append(&other);
            return self.set_start(offset + other_start);
        };
        let is_start_entered = self.is_start_entered();
        let offset = self.append(&other);
        if is_start_entered {
            // A path that came back to the old start could otherwise cross over into `other`.
            let old_start = std::mem::replace(&mut start, self.add_start());
            self.add_arc(start, epsilon(W::ONE, old_start));
        }
        self.add_arc(start, epsilon(W::ONE, offset + other_start));
    }

    /// Makes the machine go on with what `other` does, in time linear in `other` and in the number
    /// of our final states. Symbol tables are joined as by [`ops::union`](crate::ops::union).
    pub fn concat(&mut self, other: &Fst<W>) {
        let other = adopt(self.symbols_mut(), other);
        if self.start().is_none() {
            return;
        }
        let ends = self.final_states();
        let offset = self.append(&other);
        for end in ends {
            if let Some(other_start) = other.start() {
                self.add_arc(end, epsilon(self.final_weight(end), offset + other_start));
            }
            self.set_final(end, W::ZERO);
        }
    }

    /// Makes the machine begin with what `other` does, in time linear in `other`. Symbol tables are
    /// joined as by [`ops::union`](crate::ops::union).
    pub fn prepend(&mut self, other: &Fst<W>) {
        let other = adopt(self.symbols_mut(), other);
        let Some(start) = self.start() else { return };
        let offset = self.num_states() as StateId;
        for state in other.states() {
            let copy = self.add_state();
            if other.is_final(state) {
                self.add_arc(copy, epsilon(other.final_weight(state), start));
            }
            for arc in other.arcs(state) {
                self.add_arc(copy, Arc { nextstate: offset + arc.nextstate, ..*arc });
            }
        }
        match other.start() {
            Some(other_start) => self.set_start(offset + other_start),
            None => _ = self.add_start(),
        }
    }

    /// Makes the machine repeat once or more, in time linear in the number of its final states.
    pub fn closure_plus(&mut self) {
        let Some(start) = self.start() else { return };
        for end in self.final_states() {
            self.add_arc(end, epsilon(self.final_weight(end), start));
        }
    }

    /// Makes the machine repeat any number of times, or not at all, in time linear in the number
    /// of its final states.
    pub fn closure_star(&mut self) {
        self.closure_plus();
        let old_start = self.start();
        let start = self.add_start();
        self.set_final(start, W::ONE);
        if let Some(old_start) = old_start {
            self.add_arc(start, epsilon(W::ONE, old_start));
        }
    }
}
