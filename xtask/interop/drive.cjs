// Makes the calls on standard input with the vendors' Node SDKs, against loopback.
// Usage: drive.cjs PORT. It prints a JSON list: each call's error code, or null.
"use strict";

const { readFileSync } = require("node:fs");
const { RPCClient, ROAClient } = require("@alicloud/pop-core");
const COS = require("cos-nodejs-sdk-v5");

/**
 * @typedef {object} Call
 * @property {string} sdk
 * @property {string} scheme
 * @property {number} variant
 * @property {string} key_id
 * @property {string} secret
 * @property {string | null} token
 * @property {string} path
 * @property {string} object_key
 * @property {Record<string, string>} params
 * @property {Record<string, string>} form
 * @property {Record<string, string>} meta
 */

const address = `127.0.0.1:${Number(process.argv[2])}`;

/** @type {(call: Call, prefix: string) => Record<string, string>} */
const metadata = (call, prefix) =>
  Object.fromEntries(Object.entries(call.meta).map(([name, value]) => [prefix + name, value]));

/** @param {Call} call */
async function popCore(call) {
  const config = {
    endpoint: `http://${address}`,
    apiVersion: "2014-05-26",
    accessKeyId: call.key_id,
    accessKeySecret: call.secret,
    securityToken: call.token ?? undefined,
  };
  const method = call.variant % 2 === 1 ? "POST" : "GET";
  if (call.scheme === "rpc") {
    await new RPCClient(config).request("Act", call.params, { method });
  } else {
    const body = method === "POST" ? JSON.stringify(call.form) : "";
    await new ROAClient(config).request(method, call.path, call.params, body, metadata(call, "x-acs-meta-"));
  }
}

/** @param {Call} call */
async function cos(call) {
  const client = new COS({
    SecretId: call.key_id,
    SecretKey: call.secret,
    SecurityToken: call.token ?? undefined,
    Protocol: "http:",
    Domain: address,
    AutoSwitchHost: false,
  });
  const bucket = { Bucket: "examplebucket-1250000000", Region: "ap-beijing" };
  const Key = call.object_key;
  if (call.variant % 3 === 2) {
    const reply = await fetch(client.getObjectUrl({ ...bucket, Key, Sign: true, Query: call.params }));
    const code = /<Code>(.*)<\/Code>/.exec(await reply.text())?.[1];
    if (!reply.ok) throw Object.assign(new Error("refused"), { code });
  } else if (call.variant % 3 === 1) {
    await client.getBucket({ ...bucket, Prefix: Key });
  } else {
    await client.putObject({ ...bucket, Key, Body: JSON.stringify(call.form), Headers: metadata(call, "x-cos-meta-") });
  }
}

async function main() {
  /** @type {Call[]} */
  const calls = JSON.parse(readFileSync(0, "utf8"));
  const codes = [];
  for (const call of calls) {
    const driver = call.scheme === "cos" ? cos : popCore;
    codes.push(await driver(call).then(() => null, (error) => String(error.code ?? error)));
  }
  // The SDKs keep their connections open, which would keep the process alive.
  process.stdout.write(JSON.stringify(codes), () => process.exit(0));
}

main();
