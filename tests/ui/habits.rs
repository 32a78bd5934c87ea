use flipmatch::match_pat;

enum Op {
    Load(u8),
}
use Op::Load;

fn main() {
    let (code, line) = ([Load(1)], "a");
    match_pat!(code, [Load(_)*]);
    match_pat!(code, [#or(Load(0), Load(1))+, ..]);
    match_pat!(code, [Load(_)?, ..]);
    match_pat!(code, [Load(_){2,3}]);
    match_pat!(code, [Load(x) if x > 0]);
    match_pat!(code, [Load(x if x > 0)]);
    match_pat!(code, [^, Load(_)]);
    match_pat!(code, [!Load(_)]);
    match_pat!(code, [first, ...]);
    match_pat!(line, text(^ "a"));
    match_pat!(line, text("a" .* "b"));
    match_pat!(line, text("a"{2,}));
    match_pat!(line, text(digits));
    match_pat!(line, text(x @ $ if x.len() > 1));
    match_pat!(line, text(x: "a"));
    match_pat!(line, text(#any(^"a")));
    match_pat!(line, text(#span('a'-'z')));
    let _ = (code, line);
}
