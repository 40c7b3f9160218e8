"""The SDK of COS."""

import hashlib
import json
import os
import tempfile
from pathlib import Path

import requests
from qcloud_cos import CosConfig, CosS3Client, CosServiceError

from calls import HOST, Call, expect, large_body, metadata

BUCKET = "examplebucket-1250000000"


def connect(call: Call, **route: object) -> CosS3Client:
    config = CosConfig(
        Region="ap-beijing",
        SecretId=call["key_id"],
        SecretKey=call["secret"],
        Token=call["token"],
        Scheme="http",
        AutoSwitchDomainOnRetry=False,
        **route,
    )
    return CosS3Client(config, retry=0)


def cos(call: Call, port: int) -> str | None:
    address = f"{HOST}:{port}"
    is_presigned = call["variant"] % 3 == 2 and not call["is_flow"]
    route = {"Domain": address} if is_presigned else {"IP": HOST, "Port": port}
    client = connect(call, **route)
    key = call["object_key"]
    try:
        if call["is_flow"]:
            flow(client, call)
            list_buckets(call)
        elif is_presigned:
            token = {"x-cos-security-token": call["token"]} if call["token"] else {}
            # The SDK would sign the host without its port.
            url = client.get_presigned_url(
                BUCKET,
                key,
                "GET",
                Params=call["params"] | token,
                Headers={"Host": address},
            )
            reply = requests.get(url, timeout=30)
            if not reply.ok:
                raise CosServiceError("GET", reply.text, reply.status_code)
        elif call["variant"] % 3 == 1:
            client.list_objects(BUCKET, Prefix=key)
        else:
            body = json.dumps(call["form"]).encode()
            meta = metadata(call, "x-cos-meta-")
            client.put_object(BUCKET, body, key, EnableMD5=True, Metadata=meta)
    except CosServiceError as error:
        return str(error.get_error_code())
    return None


def list_buckets(call: Call) -> None:
    """It signs none of this call's parameters, and no port, so the proxy is the relaxed server."""
    proxies = {"http": f"http://{HOST}:{os.environ['RELAXED_PORT']}"}
    expect(
        "the buckets", connect(call, Proxies=proxies).list_buckets()["Buckets"], None
    )


def flow(client: CosS3Client, call: Call) -> None:
    key, body = call["object_key"], large_body(call)
    etag = client.put_object(BUCKET, body, key, EnableMD5=True)["ETag"]
    expect("the ETag", etag, f'"{hashlib.md5(body).hexdigest()}"')
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "object")
        file.write_bytes(body)
        whole = client.upload_file(BUCKET, key, str(file), EnableMD5=True)
        expect("the key", whole["Key"], key)
        expect("the count of parts", whole["ETag"][-3:], '-4"')
        client.download_file(BUCKET, key, str(file), EnableCRC=True)

    upload_id = client.create_multipart_upload(BUCKET, key)["UploadId"]
    source = {"Bucket": BUCKET, "Key": key, "Region": "ap-beijing"}
    client.upload_part_copy(BUCKET, key, 1, upload_id, source)["ETag"]
    expect(
        "the upload", client.list_parts(BUCKET, key, upload_id)["UploadId"], upload_id
    )
    client.abort_multipart_upload(BUCKET, key, upload_id)
    copied = client.copy_object(BUCKET, "copy", source)["ETag"]
    expect("the copy's ETag", copied, client.head_object(BUCKET, key)["ETag"])
    client.get_object(BUCKET, key)["Body"].get_raw_stream().read()
    client.get_object_acl(BUCKET, key)

    expect("the bucket", client.list_objects(BUCKET)["Name"], BUCKET)
    expect("the prefix", client.list_objects(BUCKET, Prefix=key)["Prefix"], key)
    keys = [{"Key": key}, {"Key": "other"}]
    expect("the keys", client.delete_objects(BUCKET, {"Object": keys})["Deleted"], keys)
    client.delete_object(BUCKET, key)
