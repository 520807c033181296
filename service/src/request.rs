//! A request, and the place where the next one is left.

use std::cell::Cell;
use std::future::poll_fn;
use std::task::Poll;
use std::time::Duration;

use serde_json::Value as Json;

use crate::problem::Problem;

pub struct Request(Json);

impl Request {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let refusal = |error| Problem::new(format!("the request cannot be read: {error}"));
        serde_json::from_str(text).map(Self).map_err(refusal)
    }

    pub fn verb(&self) -> &str {
        self.text("do")
    }

    pub fn text(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap_or_default()
    }

    pub fn texts(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0[name].as_array().into_iter().flatten().filter_map(Json::as_str)
    }

    pub fn fields(&self, name: &str) -> impl Iterator<Item = (&str, &Json)> {
        self.0[name].as_object().into_iter().flatten().map(|(name, value)| (&**name, value))
    }

    /// The name and the text of each file that it brings.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields("files").filter_map(|(name, text)| Some((name, text.as_str()?)))
    }

    pub fn flag(&self, name: &str) -> bool {
        self.0[name] == true
    }

    pub fn count(&self, name: &str) -> Result<Option<u64>, Problem> {
        self.optional(name, "a whole number, and not negative", Json::as_u64)
    }

    pub fn size(&self, name: &str) -> Result<Option<usize>, Problem> {
        Ok(self.count(name)?.map(|count| usize::try_from(count).unwrap_or(usize::MAX)))
    }

    pub fn amount(&self, name: &str) -> Result<Option<f64>, Problem> {
        self.optional(name, "a number, and not negative", |value| value.as_f64().filter(|&it| it >= 0.0))
    }

    pub fn seconds(&self, name: &str) -> Result<Option<Duration>, Problem> {
        self.optional(name, "a number of seconds", |value| Duration::try_from_secs_f64(value.as_f64()?).ok())
    }

    /// The meaning of one of some words.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Problem> {
        let words: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        let meaning = |value: &Json| choices.iter().find(|choice| value == choice.0).map(|choice| choice.1);
        self.optional(name, &format!("one of {}", words.join(", ")), meaning)
    }

    fn optional<T>(
        &self,
        name: &str,
        expected: &str,
        read: impl Fn(&Json) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        let given = Some(&self.0[name]).filter(|value| !value.is_null());
        given
            .map(|value| read(value).ok_or_else(|| Problem::new(format!("{name} must be {expected}"))))
            .transpose()
    }
}

#[derive(Default)]
pub struct Inbox(Cell<Option<Request>>);

impl Inbox {
    pub fn put(&self, request: Request) {
        self.0.set(Some(request));
    }

    pub async fn take(&self) -> Request {
        poll_fn(|_| self.0.take().map_or(Poll::Pending, Poll::Ready)).await
    }
}
