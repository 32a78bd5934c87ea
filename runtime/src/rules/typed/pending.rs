//! The `Vec` that slice rules are rewriting, with a gap at the place where they have got to.

/// No rule matches at any of the first `done` elements. Those from `next` on are yet to be tried,
/// and those between are stale. So a step costs what it moves, whatever the length of the whole.
pub struct Pending<T> {
    elements: Vec<T>,
    done: usize,
    next: usize,
}

impl<T: Clone> Pending<T> {
    #[inline]
    #[must_use]
    pub fn new(elements: Vec<T>) -> Self {
        Self {
            elements,
            done: 0,
            next: 0,
        }
    }

    #[inline]
    #[must_use]
    pub fn ahead(&self) -> &[T] {
        &self.elements[self.next..]
    }

    /// Takes `new` in place of the elements `from..to` of those ahead. A rule may now match from
    /// as many as `reach` elements before them, so those are ahead again.
    #[inline]
    pub fn replace(&mut self, (from, to): (usize, usize), new: &mut Vec<T>, reach: usize) {
        self.pass(from);
        self.next += to - from;
        if self.next - self.done < new.len() {
            self.widen(new);
        }
        while let Some(element) = new.pop() {
            self.next -= 1;
            self.elements[self.next] = element;
        }
        for _ in 0..reach.min(self.done) {
            (self.done, self.next) = (self.done - 1, self.next - 1);
            self.elements.swap(self.done, self.next);
        }
    }

    #[inline]
    fn pass(&mut self, count: usize) {
        let gap = self.next - self.done;
        if gap >= count {
            let (front, ahead) = self.elements.split_at_mut(self.next);
            (front[self.done..].iter_mut().zip(&mut ahead[..count]))
                .for_each(|(to, from)| std::mem::swap(to, from));
        } else if gap > 0 {
            for index in self.done..self.done + count {
                self.elements.swap(index, index + gap);
            }
        }
        (self.done, self.next) = (self.done + count, self.next + count);
    }

    /// Makes room for `new`, and for enough more that moving those ahead is paid for.
    #[cold]
    fn widen(&mut self, new: &[T]) {
        let more = new.len() + self.ahead().len() / 4;
        (self.elements).splice(
            self.next..self.next,
            std::iter::repeat_n(new[0].clone(), more),
        );
        self.next += more;
    }

    #[inline]
    #[must_use]
    pub fn finish(mut self) -> Vec<T> {
        self.elements.drain(self.done..self.next);
        self.elements
    }
}
