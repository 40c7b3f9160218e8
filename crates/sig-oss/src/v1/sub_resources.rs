//! The parameters that V1 signs.

/// The union of the lists in the vendor's Python, Go and Java SDKs, sorted by bytes.
#[rustfmt::skip]
const KNOWN: &[&str] = &[
    "accessPoint", "accessPointConfigForObjectProcess", "accessPointForObjectProcess",
    "accessPointPolicy", "accessPointPolicyForObjectProcess", "acl", "append", "asyncFetch",
    "bucketArchiveDirectRead", "bucketInfo", "callback", "callback-var", "cleanRestoredObject",
    "cloudboxes", "cname", "comp", "continuation-token", "cors", "dataPipeline", "delete",
    "encryption", "endTime", "group", "httpsConfig", "img", "inventory", "inventoryId", "legalHold",
    "lifecycle", "link", "live", "location", "logging", "metaQuery", "metadataConfiguration",
    "metadataInventoryTable", "metadataJournalTable", "objectInfo", "objectMeta", "objectWorm",
    "overwriteConfig", "partNumber", "policy", "policyStatus", "position", "processConfiguration",
    "publicAccessBlock", "qos", "qosInfo", "qosRequester", "quota", "redundancyTransition",
    "referer", "regionList", "replication", "replicationLocation", "replicationProgress",
    "requestPayment", "requesterQosInfo", "resourceGroup", "resourcePool", "resourcePoolBuckets",
    "resourcePoolInfo", "response-cache-control", "response-content-disposition",
    "response-content-encoding", "response-content-language", "response-content-type",
    "response-expires", "restore", "retention", "rtc", "seal", "security-token", "sequential",
    "startTime", "stat", "status", "style", "styleName", "symlink", "tagging",
    "transferAcceleration", "udf", "udfApplication", "udfApplicationLog", "udfImage",
    "udfImageDesc", "udfName", "uploadId", "uploads", "userDefinedLogFieldsConfig", "versionId",
    "versioning", "versions", "vip", "vod", "vpcip", "website", "worm", "wormExtend", "wormId",
];

/// Whether V1 signs the parameter `name` by default. Case matters. The vendor's list keeps growing,
/// so [`Signer`](super::Signer::sub_resources) and [`Verifier`](super::Verifier::sub_resources) take
/// more names.
///
/// ```
/// use sig_oss::v1::is_sub_resource;
///
/// assert!(is_sub_resource("uploadId") && is_sub_resource("x-oss-process"));
/// assert!(!is_sub_resource("uploadid") && !is_sub_resource("prefix"));
/// ```
pub fn is_sub_resource(name: &str) -> bool {
    name.starts_with("x-oss-") || KNOWN.binary_search(&name).is_ok()
}

/// The known names, and a caller's own.
#[derive(Clone, Debug, Default)]
pub struct SubResources(Vec<String>);

impl SubResources {
    pub fn add(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.0.extend(names.into_iter().map(Into::into));
    }

    pub fn has(&self, name: &str) -> bool {
        is_sub_resource(name) || self.0.iter().any(|own| own == name)
    }

    /// Whether `text` has `separator` and then a sub-resource. The string to sign has no escapes,
    /// so somebody may have folded a signed parameter into it.
    pub fn hide_in(&self, text: &str, separator: char) -> bool {
        let mut names =
            text.split(separator).skip(1).filter_map(|rest| rest.split(['=', '&']).next());
        names.any(|name| self.has(name))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_list_is_sorted_for_its_search() {
        assert!(super::KNOWN.is_sorted_by(|a, b| a < b));
    }
}
