//! Where in the subject the parts lie that `replace!` changes.

use super::Lowering;
use crate::plan::operand::{Index, Operand, Site, SitePart, Turn, Var};
use crate::plan::step::OpKind;
use crate::tree::code::Target;
use crate::tree::input::Part;
use crate::tree::{Kind, Notation, Pat, Template};

/// Where the elements of a row lie.
#[derive(Clone)]
pub enum Row {
    /// In the list at this path, which starts at this position.
    List(Vec<Turn>, Var),
    /// It is the run of one item.
    Only(Site),
}

impl Lowering<'_> {
    pub(super) fn start_sites(&mut self, is_tree: bool) {
        if self.edits.is_empty() {
            return;
        }
        let part = if is_tree {
            self.item_sites.insert(
                Var::SUBJECT,
                Site {
                    path: Vec::new(),
                    part: SitePart::Node,
                },
            );
            SitePart::Node
        } else {
            self.row_sites
                .insert(Var::START.row, Row::List(Vec::new(), Var::START));
            SitePart::Tail(Index {
                start: Var::START,
                at: Var::START,
            })
        };
        let is_whole =
            |part: &Part| matches!(part, Part::Mark(mark) if mark.target == Target::Match);
        if let Some(edit) = self.edits.iter().position(|edit| is_whole(&edit.part)) {
            self.add_site(
                edit,
                Site {
                    path: Vec::new(),
                    part,
                },
            );
        }
    }

    fn add_site(&mut self, edit: usize, site: Site) {
        self.sites
            .push((edit, Operand::Some(Box::new(Operand::Site(site)))));
    }

    fn site_in_row(&self, at: Var, part: impl FnOnce(Index) -> SitePart) -> Option<Site> {
        Some(match self.row_sites.get(&at.row)? {
            Row::List(path, start) => Site {
                path: path.clone(),
                part: part(Index { start: *start, at }),
            },
            Row::Only(site) => site.clone(),
        })
    }

    pub(super) fn run_site(&self, from: Var, to: Var) -> Option<Site> {
        self.site_in_row(from, |index| SitePart::Run(index, to))
    }

    pub(super) fn place_item(&mut self, item: Var, at: Var, next: Var) {
        self.edges.insert(item, (at, next));
        self.item_sites
            .extend(self.run_site(at, next).map(|site| (item, site)));
    }

    pub(super) fn place_tail(&mut self, tail: Var, at: Var) {
        self.item_sites.extend(
            self.site_in_row(at, SitePart::Tail)
                .map(|site| (tail, site)),
        );
    }

    pub(super) fn place_subtree(&mut self, subtree: Var, root: Var, number: Var) {
        let Some(mut path) = self.item_sites.get(&root).and_then(path_to_node) else {
            return;
        };
        path.push(Turn::Subtree(number));
        self.item_sites.insert(
            subtree,
            Site {
                path,
                part: SitePart::Node,
            },
        );
    }

    /// `inner` lies in `item`: in a hole of `template`, or as the node of this `number`.
    pub(super) fn place_typed(
        &mut self,
        (inner, item): (Var, Var),
        way: (&Template, usize),
        number: Option<Var>,
    ) {
        let Some(mut path) = self.item_sites.get(&item).and_then(path_to_node) else {
            return;
        };
        path.push(Turn::Typed(self.locals.ways.len(), number));
        self.locals.ways.push((way.0.clone(), way.1));
        let part = SitePart::Node;
        self.item_sites.insert(inner, Site { path, part });
    }

    pub(super) fn place_row(&mut self, start: Var, item: Var, how: &OpKind) {
        let Some(site) = self.item_sites.get(&item) else {
            return;
        };
        let row = match (how, site.part) {
            (OpKind::Only { .. }, _) => Some(Row::Only(site.clone())),
            (_, SitePart::Tail(index)) => Some(Row::List(site.path.clone(), index.start)),
            _ => path_to_node(site).map(|path| Row::List(path, start)),
        };
        self.row_sites.extend(row.map(|row| (start.row, row)));
    }

    /// Notes `site` if an edit names `pat`.
    pub(super) fn note_site(&mut self, pat: &Pat, site: impl FnOnce(&Self) -> Option<Site>) {
        let names_it = |part: &Part| match (part, &pat.kind) {
            (Part::Name(name), Kind::Bind(binder, _)) => binder.name == *name,
            (Part::Mark(mark), _) => mark.target == Target::Element(pat.id),
            _ => false,
        };
        if let Some(edit) = self.edits.iter().position(|edit| names_it(&edit.part))
            && let Some(mut site) = site(self)
        {
            // In a typed tree one element is set, where a run is spliced.
            let is_typed =
                self.notation() == Notation::Slice && self.item_sites.contains_key(&Var::SUBJECT);
            if let Some(path) = path_to_node(&site).filter(|_| is_typed && pat.is_element()) {
                site = Site {
                    path,
                    part: SitePart::Node,
                };
            }
            self.add_site(edit, site);
        }
    }
}

fn path_to_node(site: &Site) -> Option<Vec<Turn>> {
    match site.part {
        SitePart::Node => Some(site.path.clone()),
        SitePart::Run(index, _) => Some([&site.path[..], &[Turn::Element(index)]].concat()),
        SitePart::Tail(_) => None,
    }
}
