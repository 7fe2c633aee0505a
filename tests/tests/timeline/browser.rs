//! Headless Chromium, driven over its debugging pipe, so that the page gets real input events.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use stopwatch_tests::Folder;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --window-size=1400,800 --remote-debugging-pipe";

pub(crate) struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Value,
    calls: u64,
    /// All that the browser has said unasked.
    events: Vec<Value>,
    folder: Folder,
}

impl Browser {
    /// Opens a file with this text. `CHROMIUM` names the browser, if it is not `chromium`.
    pub(crate) fn open(name: &str, text: &str) -> Self {
        let folder = Folder::new();
        let url = format!("file://{}", folder.write(name, text).display());
        // The pipe is descriptors 3 and 4.
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"]);
        command.arg(env::var_os("CHROMIUM").unwrap_or("chromium".into())).args(FLAGS.split_whitespace());
        command.arg(format!("--user-data-dir={}/profile", folder.path().display()));
        // As root it does not start with its sandbox.
        command.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();

        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Self { child, replies, session: Value::Null, calls: 0, events: Vec::new(), folder };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        browser.session =
            browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}))["sessionId"].take();
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Page.navigate", json!({"url": url}));
        while browser.evaluate("location.protocol + document.readyState") != "file:complete" {}
        browser
    }

    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        write!(self.child.stdin.as_ref().unwrap(), "{request}\0").expect("Chromium is installed and running");
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            bytes.pop().expect("Chromium is installed and running");
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// The value of an expression, once what was asked of the page has been drawn.
    pub(crate) fn evaluate(&mut self, expression: &str) -> Value {
        let drawn = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))";
        let expression = format!("{drawn}.then(() => {expression})");
        let params = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", params);
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    /// The middle and the width of the first element that a selector finds.
    pub(crate) fn locate(&mut self, selector: &str) -> ([f64; 2], f64) {
        let frame = self.evaluate(&format!("document.querySelector('{selector}').getBoundingClientRect().toJSON()"));
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| frame[name].as_f64().unwrap());
        ([x + width / 2.0, y + height / 2.0], width)
    }

    pub(crate) fn mouse(&mut self, action: &str, [x, y]: [f64; 2], mut details: Value) {
        (details["type"], details["x"], details["y"]) = (json!(action), json!(x), json!(y));
        self.call("Input.dispatchMouseEvent", details);
    }

    pub(crate) fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.mouse("mousePressed", from, json!({"button": "left", "buttons": 1, "clickCount": 1}));
        self.mouse("mouseMoved", to, json!({"button": "left", "buttons": 1}));
        self.mouse("mouseReleased", to, json!({"button": "left", "clickCount": 1}));
    }

    pub(crate) fn click(&mut self, selector: &str) {
        let (middle, _) = self.locate(selector);
        self.drag(middle, middle);
    }

    /// Checks that the page met no error, and asked for nothing but itself.
    pub(crate) fn assert_quiet(&self) {
        let of = |method: &'static str| self.events.iter().filter(move |event| event["method"] == method);
        assert_eq!(of("Runtime.exceptionThrown").chain(of("Log.entryAdded")).next(), None);
        let requests: Vec<_> =
            of("Network.requestWillBeSent").map(|event| &event["params"]["request"]["url"]).collect();
        let is_own = |url: &Value| url.as_str().is_some_and(|url| url.contains(&*self.folder.path().to_string_lossy()));
        assert!(matches!(requests[..], [url] if is_own(url)), "{requests:?}");
    }
}

impl Drop for Browser {
    /// It closes when its pipe does.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
