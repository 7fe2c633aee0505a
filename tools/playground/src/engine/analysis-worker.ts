// Answers the editor's questions, away from the page.

import { Analysis, decode, initSync } from "../../generated/engine";
import { explainCrash } from "./crash";
import type { FromAnalyser, Question, ToAnalyser } from "./protocol";

let latest: { text: string; analysis: Analysis } | undefined;

function answer({ topic, text, position }: Question): unknown {
  if (latest?.text !== text) {
    latest?.analysis.free();
    latest = { text, analysis: new Analysis(text) };
  }
  return JSON.parse(latest.analysis[topic](position.line, position.character));
}

addEventListener("message", ({ data }: MessageEvent<ToAnalyser>) => {
  try {
    if ("module" in data) initSync(data);
    else if ("file" in data) postMessage({ answer: JSON.parse(decode(data.file)) } satisfies FromAnalyser);
    else postMessage({ answer: answer(data) } satisfies FromAnalyser);
  } catch (error) {
    postMessage({ crash: explainCrash(error) } satisfies FromAnalyser);
  }
});
