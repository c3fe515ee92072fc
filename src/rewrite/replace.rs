//! The replacement transducer (Figure 2 of the paper).
//!
//! After r and f, each place in the string has its > markers, then the <1 or <2 of insertions, then
//! those of other matches, then its symbol. Each marker has just one way through replace, so each
//! derivation is one path, and sums in the log semiring come out right.

use super::regular::{Machine, any_of, any_pairs, copied, deleted, ignoring, one_of, one_pair};
use super::rule::{Context, Direction, Part, Rule};
use super::stages::Stages;
use crate::fst::{EPSILON, Label};
use crate::ops::{Budget, Result, closure, compact, compose, concat, difference, union};

/// One context of a rule, with its markers.
pub(super) struct Site<'a> {
    pub(super) part: &'a Part,
    pub(super) context: &'a Context<Machine>,
    /// Tells this site's markers and transducers from the others', if there are any.
    pub(super) suffix: String,
    /// \>: ρ follows.
    pub(super) right: Label,
    /// <1: φρ follows, and λ is guessed to precede.
    pub(super) left1: Label,
    /// <2: φρ follows, and λ is guessed not to.
    pub(super) left2: Label,
}

pub(super) struct Markers<'a> {
    /// Insertions come last, and so do their markers among the >s of a place.
    pub(super) sites: Vec<Site<'a>>,
    /// For longest match only: the brackets around the match that is taken.
    open: Vec<Label>,
    close: Vec<Label>,
}

impl<'a> Markers<'a> {
    pub(super) fn new(rule: &'a Rule, stages: &mut Stages) -> Self {
        let is_alone = rule.contexts().count() == 1;
        let mut sites = Vec::new();
        for (number, (part, context)) in (1..).zip(rule.contexts()) {
            let suffix = if is_alone { String::new() } else { format!(".{number}") };
            let [right, left1, left2] =
                [">", "<1", "<2"].map(|m| stages.marker(format!("{m}{suffix}")));
            sites.push(Site { part: &rule.parts[part], context, suffix, right, left1, left2 });
        }
        sites.sort_by_key(|site| site.part.inserts());
        let mut bracket =
            |name: &str| Vec::from_iter(rule.mode.longest.then(|| stages.marker(name.into())));
        Markers { sites, open: bracket("{"), close: bracket("}") }
    }

    /// The >s that f leaves.
    fn rights(&self) -> Vec<Label> {
        self.sites.iter().filter(|site| !site.part.inserts()).map(|site| site.right).collect()
    }

    /// The <2s, and if `live` the <1s, of the insertions or of the other matches.
    fn lefts(&self, insertions: bool, live: bool) -> Vec<Label> {
        let sites = self.sites.iter().filter(|site| site.part.inserts() == insertions);
        let mut lefts = Vec::new();
        for site in sites {
            lefts.push(site.left2);
            if live {
                lefts.push(site.left1);
            }
        }
        lefts
    }

    /// All that replace can meet but symbols.
    fn all(&self) -> Vec<Label> {
        [
            &self.rights()[..],
            &self.lefts(true, true),
            &self.lefts(false, true),
            &self.open,
            &self.close,
        ]
        .concat()
    }
}

/// Rewrites φ as ψ between <1 and >, and copies the rest.
pub(super) fn replace(rule: &Rule, markers: &Markers, budget: &Budget) -> Result<Machine> {
    // Under a simultaneous rule, l1 and l2 have seen the left markers already.
    let is_checked = rule.mode.direction == Direction::Simultaneous;
    let pass = |lefts: &[Label]| {
        if is_checked { any_pairs(deleted(lefts)) } else { any_pairs(copied(lefts)) }
    };
    let delete =
        |labels: &[Label]| concat(&Vec::from_iter(deleted(labels).map(|pair| one_pair([pair]))));
    let (rights, symbol) = (markers.rights(), one_of(&rule.sigma));
    let delete_rights = any_pairs(deleted(&rights));
    let anything = any_of(&[&rule.sigma[..], &markers.all()].concat());

    // Markers inside φ are dropped. Unchecked, both guesses would survive, so only <2 may.
    let inner =
        [&rights[..], &markers.lefts(true, is_checked), &markers.lefts(false, is_checked)].concat();
    let next_symbol = concat([&any_pairs(deleted(&inner)), &symbol]);
    let unmark = concat([&symbol, &closure(&next_symbol, 0, None, budget)?]);

    // An obligatory rule cannot pass a <1 by, and one with a probability pays for it.
    let pass_by = |insertions: bool| {
        let Some(cost) = rule.cost_of_passing else {
            return pass(&markers.lefts(insertions, rule.mode.optional));
        };
        let (dead, all) = (markers.lefts(insertions, false), markers.lefts(insertions, true));
        let live = all.iter().filter(|left| !dead.contains(left));
        let one = one_pair(live.map(|&left| (left, if is_checked { EPSILON } else { left })));
        union([&pass(&dead), &concat([&pass(&dead), &one, &pass(&all)]).times(cost)])
    };
    let mut insertions = vec![pass_by(true)];
    let mut steps = vec![concat([&pass_by(false), &symbol, &delete_rights])];
    for part in &rule.parts {
        let lefts = markers.lefts(part.inserts(), true);
        // <1 … > of any of the part's contexts. Being deterministic, it counts a match only once.
        let frames =
            markers.sites.iter().filter(|site| std::ptr::eq(site.part, part)).map(|site| {
                let opened = concat([&any_of(&lefts), &one_of(&[site.left1]), &anything]);
                if part.inserts() {
                    opened
                } else {
                    concat([&opened, &one_of(&[site.right]), &any_of(&rights)])
                }
            });
        let frame = compact(union(&frames.collect::<Vec<_>>()), budget)?;
        if part.inserts() {
            insertions.push(compose(&frame, &concat([&pass(&lefts), &part.tau]), budget)?);
        } else {
            let change = compose(&unmark, &part.tau, budget)?;
            let (open, close) = (delete(&markers.open), delete(&markers.close));
            let body = concat([&pass(&lefts), &open, &change, &close, &delete_rights]);
            steps.push(compose(&frame, &body, budget)?);
        }
    }
    let insertion = union(&insertions);
    let place = concat([&insertion, &union(&steps)]);
    Ok(concat([&delete_rights, &closure(&place, 0, None, budget)?, &insertion]))
}

/// Brackets the matches that replace is to take, in every way but those where a longer live match
/// starts at the same place. Each site has a filter, since one for all would be their product; the
/// first also puts the brackets in.
pub(super) fn longest<'a>(
    rule: &Rule,
    markers: &'a Markers,
    budget: &Budget,
) -> Result<Vec<(&'a str, Machine)>> {
    let (all, brackets) = (markers.all(), [&markers.open[..], &markers.close].concat());
    let anything = any_of(&[&rule.sigma[..], &all].concat());
    let overrun = concat([&anything, &one_of(&markers.close), &anything, &one_of(&rule.sigma)]);
    let before_right = any_of(&[&markers.rights()[..], &markers.close].concat());

    let mut filters = Vec::new();
    for site in markers.sites.iter().filter(|site| !site.part.inserts()) {
        let start = concat([
            &one_of(&[site.left1]),
            &any_of(&markers.lefts(false, true)),
            &one_of(&markers.open),
        ]);
        let phi = compose(&ignoring(&site.part.phi, &all), &overrun, budget)?;
        let right = one_of(&[site.right]);
        let longer = concat([&anything, &start, &phi, &before_right, &right, &anything]);
        filters.push((&*site.suffix, compact(difference(&anything, &longer, budget)?, budget)?));
    }

    let labels = rule.sigma.iter().chain(&all);
    let insert = any_pairs(
        labels.map(|&label| (if brackets.contains(&label) { EPSILON } else { label }, label)),
    );
    if let Some((_, first)) = filters.first_mut() {
        *first = compose(&insert, first, budget)?;
    }
    Ok(filters)
}
