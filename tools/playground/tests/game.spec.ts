// The example game, which draws with escapes and is steered with the arrows.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { asCommented } from "../src/program/program";
import { PHONE, type Playground, ROOT, test } from "./site";

const SNAKE = readFileSync(join(ROOT, "examples/snake.sw"), "utf8");
const WALL = "#".repeat(40);

/** The board, with the snake's squares and the star's by their rows and columns. */
function board(things: Record<string, [row: number, column: number][]>, below = ""): string {
  const rows = [WALL, ...Array<string>(10).fill(`##${" ".repeat(36)}##`), WALL].map((row) => Array.from(row));
  for (const [picture, squares] of Object.entries(things)) {
    for (const [row, column] of squares) rows[row]?.splice(2 * column, 2, ...Array.from(picture));
  }
  return [...rows.map((row) => row.join("")), below].join("\n").trimEnd();
}

/**
 * The game would not wait for a test on a busy machine. So its clock gets a thousandth of its pace until the keys are
 * pressed, and they then all come before the first beat.
 */
async function play(playground: Playground, press: () => Promise<void>): Promise<void> {
  await playground.run(SNAKE.replace("BEAT = 0.2", "BEAT = 200"), { keys: "live", clock: "real" });
  await expect(playground.output).toContainText("**");
  await expect(playground.rows.first()).toHaveText(WALL);
  await press();
  await playground.page.getByLabel("Speed").selectOption("1000×");
  await expect(playground.status).toContainText("with status 0");
}

/** From the middle of the left side: up, right, and down into the wall. */
const TURNS = ["Up", "Right", "Down"];
const CRASHED = board({ "()": [[10, 3]], "**": [[1, 10]] }, "Score: 0");

test("a recorded game is drawn, and scrubbed beat by beat", async ({ playground, page }) => {
  await playground.run(SNAKE, asCommented(SNAKE));
  await expect(playground.status).toHaveText("Ended at 2.8 s with status 0");
  const end = board(
    {
      "()": [
        [1, 10],
        [2, 10],
      ],
      "**": [[6, 18]],
    },
    "Score: 1",
  );
  await expect(playground.output).toHaveJSProperty("textContent", end);
  await page.getByLabel("Moment").press("Home");
  await expect(playground.output).toHaveJSProperty("textContent", board({ "()": [[6, 2]], "**": [[1, 10]] }));
  await page.keyboard.press("ArrowRight");
  await expect(playground.output).toHaveJSProperty("textContent", board({ "()": [[6, 3]], "**": [[1, 10]] }));
});

test("the game from the menu takes live keys, and ends at the wall", async ({ playground, page }) => {
  await playground.visit();
  await playground.choose("snake");
  await expect(page.locator("#keys")).toHaveValue("live");
  await playground.click("Run");
  await expect(playground.status).toHaveText("Ended at 3.4 s with status 0");
});

test("the arrows steer", async ({ playground, page }) => {
  await play(playground, async () => {
    for (const turn of TURNS) await page.keyboard.press(`Arrow${turn}`);
  });
  await expect(playground.output).toHaveJSProperty("textContent", CRASHED);
});

test.describe("on the narrowest phone", () => {
  test.use({ ...PHONE, viewport: { width: 320, height: 640 } });

  test("the board fits, and the buttons steer", async ({ playground, page }) => {
    await play(playground, async () => {
      for (const turn of TURNS) await page.getByRole("button", { name: `${turn} arrow` }).tap();
    });
    await expect(playground.output).toHaveJSProperty("textContent", CRASHED);
  });
});
