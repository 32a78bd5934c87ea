//! Just enough of the Language Server Protocol to ask rust-analyzer about one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

/// The error of a request that an edit has overtaken, and that may be made again.
const CONTENT_MODIFIED: i64 = -32801;

pub struct Server {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    text: String,
    /// Numbers both requests and versions of the file.
    sent: u32,
}

/// The first `rust-analyzer` on the path that runs. rustup puts one there that may not.
pub fn installed() -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join("rust-analyzer"))
        .find(|program| {
            let version = Command::new(program).arg("--version").output();
            version.is_ok_and(|output| output.status.success())
        })
}

impl Server {
    /// Opens `src/lib.rs` of the package in `folder`, and waits until the macros are built.
    pub fn start(program: &Path, folder: &Path) -> Self {
        let mut process = Command::new(program)
            .current_dir(folder)
            .env_remove("CARGO_TARGET_DIR")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let file = folder.join("src/lib.rs");
        let mut server = Self {
            input: process.stdin.take().unwrap(),
            output: BufReader::new(process.stdout.take().unwrap()),
            process,
            uri: format!("file://{}", file.display()),
            text: fs::read_to_string(file).unwrap(),
            sent: 0,
        };

        // A distribution keeps the standard library's source beside its server, and not in the sysroot.
        let library = program.with_file_name("../lib/rustlib/src/rust/library");
        let options = json!({
            "checkOnSave": false,
            "cachePriming": { "enable": false },
            "cargo": { "sysrootSrc": library.canonicalize().ok() },
        });
        let start = json!({
            "rootUri": format!("file://{}", folder.display()),
            "capabilities": {
                "general": { "positionEncodings": ["utf-8"] },
                "experimental": { "serverStatusNotification": true },
            },
            "initializationOptions": options,
        });
        server.request("initialize", &start).unwrap();
        server.notify("initialized", &json!({}));
        while server.receive()["params"]["quiescent"] != true {}
        let document =
            json!({ "uri": server.uri, "languageId": "rust", "version": 0, "text": server.text });
        server.notify("textDocument/didOpen", &json!({ "textDocument": document }));
        server
    }

    pub fn edit(&mut self, text: &str) {
        text.clone_into(&mut self.text);
        self.sent += 1;
        let change = json!({
            "textDocument": { "uri": self.uri, "version": self.sent },
            "contentChanges": [{ "text": text }],
        });
        self.notify("textDocument/didChange", &change);
    }

    /// The names offered at a byte offset.
    pub fn completions(&mut self, offset: usize) -> Vec<String> {
        let answer = self.request("textDocument/completion", &self.place(offset));
        let answer = answer.unwrap();
        let items = answer["items"].as_array().into_iter().flatten();
        items
            .filter_map(|item| item["label"].as_str()?.split(['(', ' ']).next())
            .map(str::to_owned)
            .collect()
    }

    pub fn hover(&mut self, offset: usize) -> String {
        let answer = self.request("textDocument/hover", &self.place(offset));
        answer.unwrap()["contents"].to_string()
    }

    /// The byte offsets at which the word at `offset` is defined.
    pub fn definitions(&mut self, offset: usize) -> Vec<usize> {
        let answer = self.request("textDocument/definition", &self.place(offset));
        let answer = answer.unwrap();
        let places = answer.as_array().into_iter().flatten();
        places
            .filter(|place| place["uri"] == self.uri)
            .map(|place| self.offset(&place["range"]["start"]))
            .collect()
    }

    /// The file with the word at `offset` renamed, or why the server refuses.
    pub fn renamed(&mut self, offset: usize, name: &str) -> Result<String, String> {
        let mut rename = self.place(offset);
        rename["newName"] = name.into();
        let answer = self.request("textDocument/rename", &rename)?;
        let files = answer["documentChanges"].as_array().into_iter().flatten();
        let edits = files.flat_map(|file| file["edits"].as_array().unwrap());
        let mut edits: Vec<_> = edits
            .map(|edit| {
                let [start, end] = ["start", "end"].map(|side| self.offset(&edit["range"][side]));
                (start, end, edit["newText"].as_str().unwrap())
            })
            .collect();
        edits.sort_unstable();
        edits.dedup();
        let mut text = self.text.clone();
        for (start, end, new) in edits.into_iter().rev() {
            text.replace_range(start..end, new);
        }
        Ok(text)
    }

    fn place(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        json!({
            "textDocument": { "uri": self.uri },
            "position": { "line": before.matches('\n').count(), "character": offset - line_start },
        })
    }

    fn offset(&self, position: &Value) -> usize {
        let [line, column] = ["line", "character"]
            .map(|key| usize::try_from(position[key].as_u64().unwrap()).unwrap());
        let lines = self.text.split_inclusive('\n').take(line);
        lines.map(str::len).sum::<usize>() + column
    }

    fn request(&mut self, method: &str, parameters: &Value) -> Result<Value, String> {
        self.sent += 1;
        let id = self.sent;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters }));
        loop {
            let mut message = self.receive();
            if message["id"] != id || !message["method"].is_null() {
                continue;
            }
            return match message["error"]["code"].as_i64() {
                None => Ok(message["result"].take()),
                Some(CONTENT_MODIFIED) => self.request(method, parameters),
                Some(_) => Err(message["error"]["message"].to_string()),
            };
        }
    }

    fn notify(&mut self, method: &str, parameters: &Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    fn send(&mut self, message: &Value) {
        let text = message.to_string();
        write!(self.input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let headers = (&mut self.output).lines().map(Result::unwrap);
        let length = headers
            .take_while(|line| !line.is_empty())
            .filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok())
            .max()
            .expect("rust-analyzer has stopped");
        let mut body = vec![0; length];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
