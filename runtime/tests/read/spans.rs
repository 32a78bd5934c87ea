use flipmatch::read::{Dialect, Form, Locator, Node, Reader};

fn form(text: &str) -> Form {
    Reader::new(text, Dialect::Lisp)
        .with_spans()
        .next()
        .unwrap()
        .unwrap()
}

fn spellings<'f, 't>(text: &'t str, nodes: impl Iterator<Item = Node<'f>>) -> Vec<&'t str> {
    nodes.map(|node| &text[node.span()]).collect()
}

#[test]
fn spans_leave_out_blanks_and_comments() {
    let text = "\u{feff} ( é #;(x y) 1.50 ; c\n [ ] \"s\\n\" ) z";
    let form = form(text);
    assert_eq!(form.root().span(), 4..text.len() - 2);
    assert_eq!(
        spellings(text, form.root().children()),
        ["é", "1.50", "[ ]", "\"s\\n\""]
    );
    assert!(!form.root().is_quote_shorthand());
}

#[test]
fn a_quote_mark_is_the_first_element_of_its_list() {
    let text = ",@ #;x (a)";
    let form = form(text);
    assert!(form.root().is_quote_shorthand());
    assert_eq!(form.root().span(), 0..text.len());
    assert_eq!(spellings(text, form.root().elements()), [",@", "(a)"]);
}

#[test]
fn children_follow_the_text_and_elements_follow_the_value() {
    let text = "(a . (b c . d))";
    let form = form(text);
    let root = form.root();
    assert_eq!(spellings(text, root.children()), ["a", "(b c . d)"]);
    assert_eq!(
        root.children().map(Node::is_tail).collect::<Vec<_>>(),
        [false, true]
    );
    assert_eq!(spellings(text, root.elements()), ["a", "b", "c"]);
    assert_eq!(spellings(text, root.dotted_tail().into_iter()), ["d"]);
}

#[test]
fn the_locator_goes_forward_and_back() {
    let mut locator = Locator::new("aé b\r\nc\rd\n");
    for (offset, location) in [
        (0, "1:1"),
        (4, "1:4"),
        (6, "1:6"),
        (7, "2:1"),
        (9, "3:1"),
        (99, "4:1"),
        (1, "1:2"),
    ] {
        assert_eq!(locator.locate(offset).to_string(), location);
    }
}
