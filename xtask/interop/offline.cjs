// Makes every name look-up, and every connection beyond loopback, fail.
"use strict";

const dns = require("node:dns");
const { Socket } = require("node:net");

/** @param {unknown} host */
function refuse(host) {
  throw new Error(`${host} is not loopback`);
}

for (const resolver of [dns, dns.promises]) {
  for (const name of Object.keys(resolver).filter((name) => /^(lookup|resolve|reverse)/.test(name))) {
    resolver[name] = refuse;
  }
}

const connect = Socket.prototype.connect;
Socket.prototype.connect = function (...args) {
  // The arguments are options, a port and a host, or a list of either.
  const [first, second] = args.flat();
  const host = typeof first === "object" ? first.host : second;
  if (host !== "127.0.0.1") refuse(host);
  return connect.apply(this, args);
};
