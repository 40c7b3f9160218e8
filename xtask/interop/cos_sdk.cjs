// The SDK of COS.
"use strict";

const { deepEqual, equal, match } = require("node:assert/strict");
const { createHash } = require("node:crypto");
const { writeFileSync } = require("node:fs");
const COS = require("cos-nodejs-sdk-v5");
const { address, largeBody, metadata, raiseRefusal } = require("./calls.cjs");

/** @typedef {import("./calls.cjs").Call} Call */

const bucket = { Bucket: "examplebucket-1250000000", Region: "ap-beijing" };

/** @param {Call} call */
async function cos(call) {
  const client = new COS({
    SecretId: call.key_id,
    SecretKey: call.secret,
    SecurityToken: call.token ?? undefined,
    Protocol: "http:",
    Domain: address,
    ServiceDomain: address,
    AutoSwitchHost: false,
    UploadCheckContentMd5: call.is_flow,
  });
  const Key = call.object_key;
  if (call.is_flow) {
    await flow(client, call);
  } else if (call.variant % 3 === 2) {
    const reply = await fetch(client.getObjectUrl({ ...bucket, Key, Sign: true, Query: call.params }));
    raiseRefusal(reply.status, await reply.text());
  } else if (call.variant % 3 === 1) {
    await client.getBucket({ ...bucket, Prefix: Key });
  } else {
    await client.putObject({ ...bucket, Key, Body: JSON.stringify(call.form), Headers: metadata(call, "x-cos-meta-") });
  }
}

/**
 * @param {COS} client
 * @param {Call} call
 */
async function flow(client, call) {
  const [object, Body] = [{ ...bucket, Key: call.object_key }, largeBody(call)];
  /** @type {(bytes: Buffer) => string} */
  const etag = (bytes) => `"${createHash("md5").update(bytes).digest("hex")}"`;
  equal((await client.putObject({ ...object, Body })).ETag, etag(Body));
  writeFileSync("object", Body);
  match((await client.sliceUploadFile({ ...object, FilePath: "object" })).ETag, /-4"$/);
  const download = await client.getObject(object);
  equal(download.ETag, etag(download.Body));
  await client.downloadFile({ ...object, FilePath: "object" });

  const { UploadId } = await client.multipartInit(object);
  deepEqual((await client.multipartListPart({ ...object, UploadId })).Part, []);
  await client.multipartAbort({ ...object, UploadId });
  const CopySource = `${bucket.Bucket}.cos.${bucket.Region}.myqcloud.com/source`;
  equal((await client.putObjectCopy({ ...object, CopySource })).ETag, (await client.headObject(object)).ETag);
  await client.getObjectAcl(object);

  deepEqual((await client.getService({})).Buckets, []);
  equal((await client.getBucket({ ...bucket, Prefix: object.Key })).Prefix, object.Key);
  const Objects = [{ Key: object.Key }, { Key: "other" }];
  deepEqual((await client.deleteMultipleObject({ ...bucket, Objects })).Deleted, Objects);
  equal((await client.deleteObject(object)).statusCode, 204);
}

module.exports = { cos };
