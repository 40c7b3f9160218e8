"""The first Python SDK of OSS. It checks each transfer's CRC by default."""

import json
import tempfile
from pathlib import Path

import oss2

from calls import Call, expect, metadata
from oss_calls import BUCKET, PART, REGION, etag, follow, parted_body, route


def first_oss(call: Call, port: int) -> str | None:
    provider = oss2.credentials.StaticCredentialsProvider(
        call["key_id"], call["secret"], call["token"] or ""
    )
    auth = (oss2.ProviderAuthV4 if call["scheme"] == "oss4" else oss2.ProviderAuth)(
        provider
    )
    via, key = route(call, port), call["object_key"]
    bucket = oss2.Bucket(auth, via.endpoint, BUCKET, region=REGION, proxies=via.proxies)
    headers = metadata(call, "x-oss-meta-") | {"Content-Type": "text/plain"}
    try:
        if call["is_flow"]:
            flow(bucket, call)
            service = oss2.Service(
                auth, via.endpoint, region=REGION, proxies=via.proxies
            )
            expect("the buckets", service.list_buckets().buckets, [])
        elif call["variant"] % 4 == 0:
            bucket.put_object(key, json.dumps(call["form"]), headers=headers)
        elif call["variant"] % 4 == 1:
            bucket.list_objects_v2(prefix=key, continuation_token=call["path"])
        elif call["variant"] % 4 == 2:
            return follow(
                "GET", bucket.sign_url("GET", key, 60, params=call["params"]), via, {}
            )
        else:
            return follow(
                "PUT", bucket.sign_url("PUT", key, 60, dict(headers)), via, headers
            )
    except oss2.exceptions.ServerError as error:
        return str(error.code)
    return None


def flow(bucket: oss2.Bucket, call: Call) -> None:
    key, body = call["object_key"], parted_body(call)
    crc = oss2.utils.Crc64()
    crc.update(body)
    put = bucket.put_object(key, body, {"Content-MD5": oss2.utils.content_md5(body)})
    expect("the checksums", (put.etag, put.crc), (etag(body), crc.crc))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "object")
        file.write_bytes(body)
        store = oss2.ResumableStore(root=folder)
        whole = oss2.resumable_upload(
            bucket, key, str(file), store, multipart_threshold=PART, part_size=PART
        )
        expect("the whole", (whole.etag[-2:], whole.crc), ("-4", crc.crc))
        download = bucket.get_object_to_file(key, str(file))
        expect("the download's ETag", download.etag, etag(file.read_bytes()))
    appended = bucket.append_object(key, 0, body, init_crc=0)
    expect("the next position", appended.next_position, len(body))

    upload_id = bucket.init_multipart_upload(key).upload_id
    bucket.upload_part_copy(BUCKET, key, None, key, upload_id, 1)
    expect("the parts", bucket.list_parts(key, upload_id).parts, [])
    expect("the uploads", bucket.list_multipart_uploads().upload_list, [])
    bucket.abort_multipart_upload(key, upload_id)
    copied = bucket.copy_object(BUCKET, key, "copy")
    expect("the copy's ETag", copied.etag, bucket.head_object(key).etag)
    expect("the object", bucket.object_exists(key), True)
    expect("the ACL", bucket.get_object_acl(key).acl, "private")
    expect("the bucket", bucket.get_bucket_info().name, BUCKET)

    expect("the objects", list(oss2.ObjectIterator(bucket, prefix=key)), [])
    keys = [key, "other"]
    expect("the keys", bucket.batch_delete_objects(keys).deleted_keys, keys)
    expect("the status", bucket.delete_object(key).status, 204)
