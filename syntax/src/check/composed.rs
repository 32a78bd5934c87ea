//! Transforms that have transforms of their own. Each use is written out in full when it is
//! compiled, so they must not go round, nor multiply without bound.

use crate::Host;
use crate::tree::Pat;
use crate::tree::arms::With;

const MOST_DEPTH: usize = 8;
const MOST_USES: usize = 256;

/// The pattern of a transform, and its `with`.
pub type Parts<'t, H> = (&'t Pat<H>, &'t [With<H>]);

/// What is wrong with the transforms that the one called `name` brings in, if anything is.
pub fn problem<'t, H: Host>(
    name: &str,
    find: &dyn Fn(&str) -> Option<Parts<'t, H>>,
) -> Option<String> {
    uses(&mut vec![name.to_owned()], find).err()
}

/// At how many places the last transform of `path` tries others, theirs included.
fn uses<'t, H: Host>(
    path: &mut Vec<String>,
    find: &dyn Fn(&str) -> Option<Parts<'t, H>>,
) -> Result<usize, String> {
    let Some((pattern, with)) = path.last().and_then(|name| find(name)) else {
        return Ok(0);
    };
    let mut count = 0;
    for With {
        head, transforms, ..
    } in with
    {
        for name in transforms.iter().map(ToString::to_string) {
            let goes_round = path.contains(&name);
            path.push(name);
            if goes_round {
                let circle = path.join(" -> ");
                return Err(format!(
                    "transforms use one another in a circle: {circle}; write out the cases that you need, or declare an `operator`"
                ));
            }
            if path.len() <= MOST_DEPTH {
                count += places(pattern, head) * (1 + uses(path, find)?);
            }
            if path.len() > MOST_DEPTH || count > MOST_USES {
                return Err(format!(
                    "`{}` brings in transforms more than {MOST_DEPTH} deep, or at more than {MOST_USES} places; list fewer, or declare an `operator`",
                    path[0]
                ));
            }
            path.pop();
        }
    }
    Ok(count)
}

fn places<H: Host>(pat: &Pat<H>, head: &str) -> usize {
    let inside = pat.children().into_iter().map(|inner| places(inner, head));
    usize::from(pat.head() == Some(head)) + inside.sum::<usize>()
}
