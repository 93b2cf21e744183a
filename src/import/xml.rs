//! XML, over quick-xml. No entity is ever declared, expanded or fetched.

use crate::limits;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

/// What is wrong, and at which byte.
pub type Fault = (String, usize);

/// A tree that borrows its long texts from the file. Names have no prefixes.
#[derive(Default)]
pub struct Element<'a> {
    pub name: String,
    pub children: Vec<Element<'a>>,
    attributes: Vec<(String, String)>,
    text: Cow<'a, str>,
}

/// Returns the root. If the text is cut short or broken, it holds what came before the fault.
pub fn parse(text: &str) -> Result<(Element<'_>, Option<Fault>), Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut count) = (vec![Element::default()], 0);
    let fault = loop {
        let (event, depth) = (reader.read_event(), open.len() - 1);
        let at = reader.buffer_position() as usize;
        match event {
            Ok(Event::Start(_)) if depth == limits::NODE_DEPTH => {
                return Err((limits::exceeded("levels of elements", depth + 1, limits::NODE_DEPTH), at));
            }
            Ok(Event::Start(_)) if count == limits::XML_ELEMENTS => {
                return Err((limits::exceeded("elements or more", count + 1, limits::XML_ELEMENTS), at));
            }
            Ok(Event::Start(tag)) => {
                open.push(Element::of(&tag));
                count += 1;
            }
            Ok(Event::End(_)) => close(&mut open),
            Ok(Event::Text(words)) => open[depth].add_text(words.decode().unwrap_or_default()),
            Ok(Event::CData(words)) => open[depth].add_text(words.decode().unwrap_or_default()),
            Ok(Event::GeneralRef(name)) => {
                open[depth].add_text(unescaped(format!("&{};", name.decode().unwrap_or_default()).as_bytes()).into())
            }
            Ok(Event::DocType(declaration)) => check_doctype(&declaration).map_err(|cause| (cause, at))?,
            Ok(Event::Eof) => break (depth > 0).then(|| ("it is cut short".into(), at)),
            Ok(_) => {}
            Err(error) => break Some((error.to_string(), reader.error_position() as usize)),
        }
    };
    while open.len() > 1 {
        close(&mut open);
    }
    match open.remove(0).children.into_iter().next() {
        Some(root) => Ok((root, fault)),
        None => Err(fault.unwrap_or(("there is no XML in it".into(), 0))),
    }
}

fn close(open: &mut Vec<Element>) {
    if let [.., parent, child] = &mut open[..] {
        parent.children.push(std::mem::take(child));
        open.pop();
    }
}

pub fn check_doctype(declaration: &[u8]) -> Result<(), String> {
    match memchr::memmem::find(declaration, b"<!ENTITY") {
        Some(_) => Err("it declares an XML entity, and those are never expanded or fetched".into()),
        None => Ok(()),
    }
}

/// With XML's own five entities and character numbers replaced. Any other stays as it is written.
pub fn unescaped(raw: &[u8]) -> String {
    let text = String::from_utf8_lossy(raw);
    quick_xml::escape::unescape(&text).map_or_else(|_| text.to_string(), Cow::into_owned)
}

impl<'a> Element<'a> {
    /// With no children yet.
    pub fn of(tag: &BytesStart) -> Self {
        let name = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes = tag.attributes();
        let attributes = attributes.with_checks(false).map_while(Result::ok);
        Self {
            name: name(tag.local_name().as_ref()),
            attributes: attributes.map(|it| (name(it.key.local_name().as_ref()), unescaped(&it.value))).collect(),
            ..Self::default()
        }
    }

    fn add_text(&mut self, more: Cow<'a, str>) {
        match self.text.trim_ascii_start() {
            "" => self.text = more,
            _ => self.text.to_mut().push_str(&more),
        }
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| value.as_str())
    }

    pub fn parsed<T: std::str::FromStr>(&self, attribute: &str) -> Option<T> {
        self.get(attribute)?.trim().parse().ok()
    }

    pub fn all<'b>(&'b self, name: &'b str) -> impl Iterator<Item = &'b Self> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first child of this name; with slashes, that one's child, and so on.
    pub fn at(&self, path: &str) -> Option<&Self> {
        path.split('/').try_fold(self, |parent, name| parent.children.iter().find(|child| child.name == name))
    }

    /// Itself and all below it, in the file's order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children.iter().rev())))
    }

    /// The first of this name at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.descendants().find(|element| element.name == name)
    }
}
