// Prints the name of each field of the workbench whose address is the argument, one a line.

import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
try {
  const page = await browser.newPage();
  await page.goto(process.argv[2]);
  const fields = page.locator("#forms input[name], #forms select[name]");
  await fields.first().waitFor({ state: "attached" });
  console.log((await fields.evaluateAll((all) => all.map((field) => field.name))).join("\n"));
} finally {
  await browser.close();
}
