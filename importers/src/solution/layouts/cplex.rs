//! CPLEX's XML, and docplex's JSON of the same content. Of a pool of solutions, the first is read.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use serde::Deserialize;

use super::json::{self, Number};
use super::lines::{self, CUT_SHORT};
use crate::solution::file::{DOUBLE, Key, Place, Places, Solution, Writer};
use crate::{Failure, Result, Stated};

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let found = element.try_get_attribute(name).map_err(|error| error.to_string())?;
    let value = found.map(|found| found.unescape_value()).transpose().map_err(|error| error.to_string())?;
    Ok(value.map(String::from))
}

pub(super) fn xml(text: &str) -> Result<Solution<'_>> {
    let mut solution = Solution { writer: Writer::Cplex, digits: DOUBLE, ..Solution::default() };
    let (mut reader, mut line, mut seen) = (Reader::from_str(text), 1, 0);
    loop {
        let offset = (reader.buffer_position() as usize).min(text.len());
        line += text.as_bytes()[seen..offset].iter().filter(|&&byte| byte == b'\n').count();
        seen = offset;
        match reader.read_event().map_err(|error| Failure::invalid(error.to_string()).at(line))? {
            Event::Start(element) | Event::Empty(element) => {
                read_element(&element, line, &mut solution).map_err(|failure| failure.at(line))?;
            }
            Event::End(element) if element.name().as_ref() == b"CPLEXSolution" => return Ok(solution),
            Event::Eof => return Err(CUT_SHORT.into()),
            _ => {}
        }
    }
}

fn read_element(element: &BytesStart, line: usize, solution: &mut Solution) -> Result<()> {
    let get = |name: &str| attribute(element, name);
    let key = || -> Result<Key> {
        Ok(Key::new(line, get("name")?.unwrap_or_default(), get("index")?.and_then(|index| index.parse().ok())))
    };
    let place = || -> Result<Option<(Key, Place)>> {
        let place = match get("status")?.as_deref() {
            None => return Ok(None),
            Some("BS") => Place::Basic,
            Some("UL") => Place::Upper,
            Some(_) => Place::Lower,
        };
        Ok(Some((key()?, place)))
    };
    match element.name().as_ref() {
        b"header" => {
            solution.stated = get("solutionStatusString")?.map_or(Stated::Unknown, |status| Stated::of(&status));
            solution.objective = get("objectiveValue")?.and_then(|value| lines::objective((line, &value)));
        }
        b"variables" => solution.point = Some(Vec::new()),
        b"variable" => {
            let value = get("value")?.ok_or("this variable has no value")?;
            solution.point.get_or_insert_default().push(key()?.with_number(&value)?);
            place()?
                .into_iter()
                .for_each(|place| solution.basis.get_or_insert_with(Places::default).columns.push(place));
        }
        b"constraint" => {
            if let Some(dual) = get("dual")? {
                solution.duals.get_or_insert_default().push(key()?.with_number(&dual)?);
            }
            place()?.into_iter().for_each(|place| solution.basis.get_or_insert_with(Places::default).rows.push(place));
        }
        _ => {}
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
struct File<'a> {
    #[serde(rename = "CPLEXSolution")]
    solution: Content<'a>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
struct Content<'a> {
    header: Header<'a>,
    #[serde(default)]
    variables: Vec<Entry<'a>>,
    #[serde(default)]
    linear_constraints: Vec<Entry<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
struct Header<'a> {
    objective_value: Option<Number<'a>>,
}

/// A variable or a constraint.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
struct Entry<'a> {
    name: Option<String>,
    index: Option<Number<'a>>,
    #[serde(alias = "dual")]
    value: Option<Number<'a>>,
}

pub(super) fn json(text: &str) -> Result<Solution<'_>> {
    let file = if text.trim_start().starts_with('[') {
        json::parse::<Vec<File>>(text)?.into_iter().next().ok_or("the pool has no solution")?
    } else {
        json::parse::<File>(text)?
    };
    let numbers = |entries: Vec<Entry>| {
        let read = |Entry { name, index, value }: Entry| {
            let key = Key::new(0, name.unwrap_or_default(), index.and_then(|index| index.text().parse().ok()));
            Some(key.with_number(value?.text()))
        };
        entries.into_iter().filter_map(read).collect::<Result<Vec<_>>>()
    };
    let Content { header, variables, linear_constraints } = file.solution;
    Ok(Solution {
        writer: Writer::Cplex,
        digits: DOUBLE,
        objective: header.objective_value.and_then(Number::objective),
        point: Some(numbers(variables)?),
        duals: Some(numbers(linear_constraints)?).filter(|duals| !duals.is_empty()),
        ..Solution::default()
    })
}
