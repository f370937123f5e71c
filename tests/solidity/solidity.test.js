// The real Solidity compiler, with maxdiff-horn as its solver. `make test-solidity` runs it.
//
// MAXDIFF_PROGRAMS is the folder of maxdiff-horn and maxdiff-check. MAXDIFF_CONTRACTS may name another folder of contracts.
// The name of each ends in _safe.sol or _unsafe.sol.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

/** @typedef {(query: string) => { contents?: string, error?: unknown }} SmtCallback */
/** @typedef {{ errorCode?: string, severity: string, message: string }} Diagnostic */

const PROVED_SAFE = "1391";
const VIOLATED = "6328";
const INVARIANTS = "1180";

const require = createRequire(import.meta.url);
const here = path.dirname(fileURLToPath(import.meta.url));
const ownContracts = path.join(here, "contracts");
const contracts = process.env.MAXDIFF_CONTRACTS ?? ownContracts;
const programs = path.resolve(process.env.MAXDIFF_PROGRAMS ?? path.join(here, "../../target/debug"));

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "maxdiff-solidity-"));
after(() => fs.rmSync(scratch, { recursive: true }));
fs.symlinkSync(path.join(programs, "maxdiff-horn"), path.join(scratch, "eld"));
process.env.PATH = scratch + path.delimiter + process.env.PATH;

const solc = require("solc");

/**
 * Calls the solver as the native compiler does when it is asked for invariants.
 * @type {SmtCallback}
 */
function callAsNativeCompiler(query) {
  return { contents: execFileSync("eld", ["-hsmt", "-in", "-t:600", "-ssol"], { input: query, encoding: "utf8" }) };
}

/**
 * Compiles a contract, and requires a valid certificate for each query. Returns what the model checker has said.
 * @param {string} file
 * @param {SmtCallback} smtSolver
 * @returns {Diagnostic[]}
 */
function verify(file, smtSolver) {
  const records = fs.mkdtempSync(path.join(scratch, "records-"));
  process.env.MAXDIFF_CERTS = records;
  process.env.MAXDIFF_TRANSCRIPT = records;
  const modelChecker = {
    engine: "chc",
    solvers: ["smtlib2"],
    targets: ["assert"],
    invariants: ["contract", "reentrancy"],
    showUnproved: true,
  };
  const sources = { [path.basename(file)]: { content: fs.readFileSync(file, "utf8") } };
  const input = JSON.stringify({ language: "Solidity", sources, settings: { modelChecker } });
  const diagnostics = JSON.parse(solc.compile(input, { smtSolver })).errors;

  const checking = [records, "--problems", records, "--strict", "--method", "replay"];
  assert.match(execFileSync(path.join(programs, "maxdiff-check"), checking, { encoding: "utf8" }), /^valid /);
  return diagnostics;
}

/**
 * @param {string} file
 * @param {Diagnostic[]} diagnostics
 */
function assertVerdict(file, diagnostics) {
  const report = JSON.stringify(diagnostics, null, 2);
  const complaints = diagnostics.filter(({ severity }) => severity !== "info");
  if (file.endsWith("_safe.sol")) {
    assert.deepEqual(complaints, [], report);
    assert.ok(diagnostics.some(({ errorCode }) => errorCode === PROVED_SAFE), report);
  } else {
    // An assertion without a verdict has the same code, and "might happen".
    assert.deepEqual(complaints.map(({ errorCode }) => errorCode), [VIOLATED], report);
    assert.match(complaints[0].message, /Assertion violation happens here/);
  }
}

for (const name of fs.readdirSync(contracts).filter((name) => name.endsWith(".sol"))) {
  test(`${name} gets its verdict`, () => {
    assertVerdict(name, verify(path.join(contracts, name), callAsNativeCompiler));
  });
}

test("the compiler shows an invariant in the contract's own names", () => {
  const diagnostics = verify(path.join(ownContracts, "turnstile_safe.sol"), callAsNativeCompiler);
  const invariants = diagnostics.find(({ errorCode }) => errorCode === INVARIANTS);
  assert.match(invariants?.message ?? "", /Contract invariant.*\n.*(left.*entered|entered.*left)/);
});

test("the helper of the npm package finds and calls eld", () => {
  const { smtCallback } = require("solc/smtchecker");
  const { availableSolvers, smtSolver } = require("solc/smtsolver");
  const eld = availableSolvers.find((/** @type {{ command: string }} */ solver) => solver.command === "eld");
  for (const name of ["turnstile_safe.sol", "turnstile_unsafe.sol"]) {
    assertVerdict(name, verify(path.join(ownContracts, name), smtCallback(smtSolver, eld)));
  }
});
