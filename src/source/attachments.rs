//! Keeps with a file what other parts have worked out from that file alone, such as its flow graph. Every checker that
//! reads this version of the file then shares the result: those of other threads, of trials and of later checks.

use std::any::{Any, TypeId};

use once_cell::sync::OnceCell;

/// At most one value of each type. There are only a few such types, so this is a linked list.
#[derive(Default)]
pub struct Attachments(OnceCell<Box<Entry>>);

struct Entry {
    id: TypeId,
    value: OnceCell<Box<dyn Any + Send + Sync>>,
    rest: Attachments,
}

impl Attachments {
    /// The value of type `T`. If there is none yet, one thread runs `make` while any others wait for it.
    pub fn get<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let id = TypeId::of::<T>();
        let entry = self.0.get_or_init(|| Box::new(Entry { id, value: OnceCell::new(), rest: Self::default() }));
        if entry.id != id {
            return entry.rest.get(make);
        }
        entry.value.get_or_init(|| Box::new(make())).downcast_ref().expect("the entry is for this type")
    }
}

#[cfg(test)]
mod tests {
    use super::Attachments;

    #[test]
    fn each_type_is_made_once_and_may_need_another() {
        let all = Attachments::default();
        assert_eq!(all.get(|| all.get(|| 7u8).to_string()), "7");
        assert_eq!((*all.get(|| 8u8), all.get(String::new).as_str()), (7, "7"));
    }
}
