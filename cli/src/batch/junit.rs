//! JUnit XML, which CI services show as a list of tests.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use farkas_api::printable;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};

use super::record::{Outcome, Record};
use crate::output::OutputFile;

/// The counts come first in the file, so the test cases wait in a temporary one.
pub struct Junit {
    file: OutputFile,
    cases: Writer<BufWriter<File>>,
    tests: usize,
    failures: usize,
    errors: usize,
}

/// XML has no way to write most control characters, so they are spelled out.
fn legal(text: &str) -> String {
    printable(text).replace('\u{fffe}', r"\u{fffe}").replace('\u{ffff}', r"\u{ffff}")
}

/// What is known about a case besides its failure, a line for each fact.
fn facts(record: &Record) -> String {
    let finding = &record.finding;
    let claims = Some(finding.claims.join(", ")).filter(|claims| !claims.is_empty());
    let named = [
        ("claim", &claims),
        ("loosened by", &finding.loosened),
        ("expected", &record.expected),
        ("problem", &record.problem),
        ("problem SHA-256", &record.sha256.problem),
        ("evidence SHA-256", &record.sha256.evidence),
    ];
    let mut lines: Vec<String> =
        named.iter().filter_map(|(name, value)| Some(format!("{name}: {}", value.as_ref()?))).collect();
    if finding.result == Outcome::Valid {
        lines.extend_from_slice(&finding.details);
    }
    lines.push(format!("checker: {}", record.checker));
    text(&lines)
}

fn text(lines: &[String]) -> String {
    lines.iter().map(|line| legal(line)).collect::<Vec<String>>().join("\n")
}

impl Junit {
    pub fn new(file: OutputFile) -> io::Result<Junit> {
        let cases = Writer::new_with_indent(BufWriter::new(tempfile::tempfile()?), b' ', 2);
        Ok(Junit { file, cases, tests: 0, failures: 0, errors: 0 })
    }

    /// A case that could not be decided is an error, never skipped: services count what is skipped as passing.
    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        let finding = &record.finding;
        self.tests += 1;
        let fault = match finding.result {
            Outcome::Valid => None,
            Outcome::Unexpected | Outcome::Invalid => Some(("failure", &mut self.failures)),
            Outcome::Error | Outcome::Incomplete => Some(("error", &mut self.errors)),
        };
        let name = legal(record.name());
        let case = self.cases.create_element("testcase").with_attributes([("classname", "farkas"), ("name", &name)]);
        case.write_inner_content(|inside| {
            if let Some((tag, count)) = fault {
                *count += 1;
                let message = legal(finding.details.first().map_or("", String::as_str));
                let element = inside.create_element(tag);
                let element = element.with_attributes([("type", finding.result.name()), ("message", &message)]);
                element.write_text_content(BytesText::new(&text(&finding.details)))?;
            }
            inside.create_element("system-out").write_text_content(BytesText::new(&facts(record))).map(drop)
        })?;
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        let Junit { mut file, cases, tests, failures, errors } = self;
        let [tests, failures, errors] = [tests, failures, errors].map(|count| count.to_string());
        let counts = [("name", "farkas"), ("tests", &tests), ("failures", &failures), ("errors", &errors)];
        let suites = ["testsuites", "testsuite"].map(|tag| BytesStart::new(tag).with_attributes(counts));
        let mut cases = cases.into_inner().into_inner()?;
        cases.rewind()?;

        let mut xml = Writer::new_with_indent(&mut file, b' ', 0);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        suites.iter().try_for_each(|suite| xml.write_event(Event::Start(suite.borrow())))?;
        xml.write_indent()?;
        io::copy(&mut cases, xml.get_mut())?;
        suites.iter().rev().try_for_each(|suite| xml.write_event(Event::End(suite.to_end())))?;
        writeln!(file)?;
        file.finish()
    }
}
