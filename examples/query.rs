//! Queries on a JSON document: `cargo run --example query`.

use flipmatch::{match_all, match_pat, replace_all};
use serde_json::{Value, json};

fn town() -> Value {
    json!({
        "type": "FeatureCollection",
        "features": [
            {
                "geometry": { "type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 3], [0, 0]]] },
                "properties": {
                    "kind": "park", "name": "Old Common", "area": 120,
                    "holds": [{ "kind": "pond", "name": "Mill Pond", "area": 8 }],
                },
            },
            {
                "geometry": { "type": "Polygon", "coordinates": [[[5, 5], [7, 5], [7, 6]]] },
                "properties": { "kind": "park", "name": "New Green", "area": 15, "owner": "mailto:ann@example.org" },
            },
            {
                "geometry": { "type": "LineString", "coordinates": [[0, 4], [2, 4], [2, 4], [9, 4]] },
                "properties": { "kind": "road", "name": "High Street" },
            },
        ],
    })
}

/// In the list notation an array is a list, and a bare word matches a string.
fn larger_than(map: &Value, least: i64) -> Vec<&Value> {
    match_all!(map, #deep(#fields("name": ?name, "area": ?area)) if area.as_i64() > Some(least) => name)
}

/// The features whose outline does not end where it starts.
fn open_polygons(map: &Value) -> Vec<&Value> {
    match_all!(map, #deep(#fields(
        "geometry": #fields("type": Polygon, "coordinates": ($ (?first $ ~?first) $)),
        "properties": #fields("name": ?name),
    )) => name)
}

fn repeated_point(map: &Value) -> Option<&Value> {
    match_pat!(map, #deep(#fields("coordinates": ($ ?point ?point $))) => point)
}

/// As a typed tree the document has Rust's variants, and text patterns go into its strings.
fn without_addresses(map: &Value) -> Value {
    replace_all!(map, Value::String(text("mailto:" $ "@" host @ $)) => Value::String(format!("someone at {host}")))
}

fn main() {
    let town = town();
    println!("larger than 10: {}", json!(larger_than(&town, 10)));
    println!("not closed: {}", json!(open_polygons(&town)));
    println!("a point given twice: {}", json!(repeated_point(&town)));
    println!(
        "to publish: {}",
        without_addresses(&town)["features"][1]["properties"]
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_objects_at_any_depth() {
        assert_eq!(
            larger_than(&town(), 5),
            ["Old Common", "Mill Pond", "New Green"]
        );
        assert_eq!(larger_than(&town(), 15), ["Old Common"]);
    }

    #[test]
    fn finds_faults_in_the_geometry() {
        assert_eq!(open_polygons(&town()), ["New Green"]);
        assert_eq!(repeated_point(&town()), Some(&json!([2, 4])));
    }

    #[test]
    fn changes_only_the_address() {
        let mut expected = town();
        expected["features"][1]["properties"]["owner"] = json!("someone at example.org");
        assert_eq!(without_addresses(&town()), expected);
    }
}
