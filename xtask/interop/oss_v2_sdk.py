"""The second Python SDK of OSS. It checks each transfer's CRC by default."""

import json
import tempfile
from pathlib import Path

import alibabacloud_oss_v2 as oss

from calls import Call, expect
from oss_calls import BUCKET, PART, REGION, etag, follow, parted_body, route


def second_oss(call: Call, port: int) -> str | None:
    via, key = route(call, port), call["object_key"]
    config = oss.config.load_default()
    config.credentials_provider = oss.credentials.StaticCredentialsProvider(
        call["key_id"], call["secret"], call["token"]
    )
    config.signature_version = "v4" if call["scheme"] == "oss4" else "v1"
    # As a string, the proxy would be passed over.
    config.region, config.endpoint, config.proxy_host = (
        REGION,
        via.endpoint,
        via.proxies,
    )
    client = oss.Client(config)
    upload = oss.PutObjectRequest(
        BUCKET, key, metadata=call["meta"], content_type="text/plain"
    )
    try:
        if call["is_flow"]:
            flow(client, call)
        elif call["variant"] % 4 == 0:
            upload.body = json.dumps(call["form"])
            client.put_object(upload)
        elif call["variant"] % 4 == 1:
            listing = oss.ListObjectsV2Request(
                BUCKET, prefix=key, continuation_token=call["path"]
            )
            client.list_objects_v2(listing)
        else:
            download = oss.GetObjectRequest(
                BUCKET, key, response_content_disposition=key
            )
            link = client.presign(download if call["variant"] % 4 == 2 else upload)
            return follow(link.method, link.url, via, dict(link.signed_headers))
    except oss.exceptions.OperationError as error:
        if not isinstance(error.unwrap(), oss.exceptions.ServiceError):
            raise
        return str(error.unwrap().code)
    return None


def flow(client: oss.Client, call: Call) -> None:
    key, body = call["object_key"], parted_body(call)
    crc = oss.crc.Crc64(0)
    crc.update(body)
    put = client.put_object(oss.PutObjectRequest(BUCKET, key, body=body))
    expect(
        "the checksums",
        (put.etag, put.hash_crc64),
        (f'"{etag(body)}"', str(crc.sum64())),
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "object")
        file.write_bytes(body)
        uploader = client.uploader(part_size=PART)
        whole = uploader.upload_file(oss.PutObjectRequest(BUCKET, key), str(file))
        expect(
            "the whole", (whole.etag[-3:], whole.hash_crc64), ('-4"', put.hash_crc64)
        )
        client.downloader(part_size=16).download_file(
            oss.GetObjectRequest(BUCKET, key), str(file)
        )
        head = client.head_object(oss.HeadObjectRequest(BUCKET, key))
        expect("the download's ETag", head.etag, f'"{etag(file.read_bytes())}"')

    upload = client.initiate_multipart_upload(
        oss.InitiateMultipartUploadRequest(BUCKET, key)
    )
    expect("the key", upload.key, key)
    parts = client.list_parts(oss.ListPartsRequest(BUCKET, key, upload.upload_id))
    expect("the upload", parts.upload_id, upload.upload_id)
    client.abort_multipart_upload(
        oss.AbortMultipartUploadRequest(BUCKET, key, upload.upload_id)
    )
    copied = client.copy_object(oss.CopyObjectRequest(BUCKET, "copy", source_key=key))
    expect("the copy's ETag", copied.etag, head.etag)
    expect("the bucket", client.is_bucket_exist(BUCKET), True)

    expect(
        "the buckets", client.list_buckets(oss.ListBucketsRequest()).buckets or [], []
    )
    listing = client.list_objects_v2(oss.ListObjectsV2Request(BUCKET, prefix=key))
    expect("the listing", (listing.name, listing.prefix), (BUCKET, key))
    objects = [oss.DeleteObject(key), oss.DeleteObject("other")]
    request = oss.DeleteMultipleObjectsRequest(BUCKET, objects=objects)
    deleted = client.delete_multiple_objects(request).deleted_objects
    expect("the keys", [item.key for item in deleted], [key, "other"])
    expect(
        "the status",
        client.delete_object(oss.DeleteObjectRequest(BUCKET, key)).status_code,
        204,
    )
