//! From a mark to the slot that holds its segment. The checker cannot do this alone: a step may be
//! computed or lead into a `#with`, and a format is read apart from its pattern.

use crate::program::{Inside, Level, Site, SlotId};
use crate::state::{Slot, State};
use crate::tree::Start;

/// A level that a mark can start from or pass through.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    levels: &'a [Level],
    state: &'a State,
    level: usize,
    complete: usize,
}

pub(crate) fn places<'a>(
    levels: &'a [Level],
    state: &'a State,
    site: &'a Site,
) -> impl Iterator<Item = Place<'a>> {
    site.levels.iter().map(move |&(level, complete)| Place {
        levels,
        state,
        level,
        complete,
    })
}

pub(crate) enum Target<'a> {
    Matched(&'a Slot),
    /// An element that comes after the mark.
    Later(SlotId),
}

/// `around` lists the levels around the mark, outermost first.
pub(crate) fn resolve<'a>(
    around: &[Place<'a>],
    start: Start,
    steps: &[isize],
    sees_later: bool,
) -> Result<Target<'a>, String> {
    let start = match start {
        Start::Top => Some(0),
        Start::Up(up) => around.len().checked_sub(up + 1),
    };
    let Some((mut place, mut in_progress)) = start
        .and_then(|start| around[start..].split_first())
        .map(|(at, rest)| (*at, rest))
    else {
        return Err("this mark starts above the top level".to_owned());
    };
    let mut is_later = false;
    for (number, &step) in steps.iter().enumerate() {
        let is_last = number + 1 == steps.len();
        let level = &place.levels[place.level];
        if step == 0 && is_last {
            return Ok(Target::Matched(&place.state[level.list]));
        }
        let index = index_of(step, place.complete, level.elements.len())?;
        if index == place.complete
            && !is_last
            && let Some((inner, rest)) = in_progress.split_first()
        {
            (place, in_progress) = (*inner, rest);
            continue;
        }
        is_later |= index >= place.complete;
        if is_later && !sees_later {
            return Err(format!("element {step} has not been matched at this point"));
        }
        let element = level.elements[index];
        if is_last {
            return Ok(if is_later {
                Target::Later(element.slot)
            } else {
                Target::Matched(&place.state[element.slot])
            });
        }
        in_progress = &[];
        place = match element.inside {
            Inside::Level(level) => Place {
                level,
                complete: place.levels[level].elements.len(),
                ..place
            },
            Inside::Parsing(slot) => top_of(&place.state[slot]).ok_or_else(|| not_a_list(step))?,
            Inside::Nothing => return Err(not_a_list(step)),
        };
    }
    Err("a mark needs at least one step".to_owned())
}

fn index_of(step: isize, complete: usize, all: usize) -> Result<usize, String> {
    let distance = step.unsigned_abs();
    match step {
        0 => Err("only the last step of a mark can be 0".to_owned()),
        1.. if distance <= all => Ok(distance - 1),
        1.. => Err(format!("there is no element {step}: that level has {all}")),
        _ => complete.checked_sub(distance).ok_or_else(|| {
            format!("there is no element {step}: that level has {complete} to count back over")
        }),
    }
}

fn top_of(slot: &Slot) -> Option<Place<'_>> {
    let Slot::Parsing(program, state) = slot else {
        return None;
    };
    places(&program.levels, state, &program.end).next()
}

fn not_a_list(step: isize) -> String {
    format!("element {step} is not a sub-list or a `#seq`, so a mark cannot go into it")
}
