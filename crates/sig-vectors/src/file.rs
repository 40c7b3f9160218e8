use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::Vector;

const FORMAT: u32 = 1;

/// One file of vectors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VectorFile {
    /// Where it is stored.
    pub path: PathBuf,
    /// Its vectors.
    pub vectors: Vec<Vector>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<V> {
    format: u32,
    vectors: V,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// Why a file could not be loaded or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file or folder could not be read or written.
    #[error("{0}: {1}")]
    Io(PathBuf, io::Error),
    /// The file is not a file of vectors.
    #[error("{0}: {1}")]
    Json(PathBuf, serde_json::Error),
    /// The file has a format that this version does not know.
    #[error("{0}: format {1} is not known; this version reads format {FORMAT}")]
    Format(PathBuf, u32),
    /// Two vectors share this id.
    #[error("{0}: the id {1:?} is repeated")]
    RepeatedId(PathBuf, String),
}

impl VectorFile {
    /// A file that is not saved yet.
    pub fn new(path: impl Into<PathBuf>, vectors: Vec<Vector>) -> Self {
        Self { path: path.into(), vectors }
    }

    /// Loads one file.
    pub fn load(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        let text = fs::read_to_string(&path).map_err(|error| Error::Io(path.clone(), error))?;
        let text = text.trim_start_matches('\u{FEFF}');
        let not_vectors = |error| Error::Json(path.clone(), error);
        let Version { format } = serde_json::from_str(text).map_err(not_vectors)?;
        if format != FORMAT {
            return Err(Error::Format(path, format));
        }
        let Stored::<Vec<Vector>> { vectors, .. } =
            serde_json::from_str(text).map_err(not_vectors)?;
        let mut ids = HashSet::new();
        match vectors.iter().find(|vector| !ids.insert(&vector.id)) {
            Some(vector) => Err(Error::RepeatedId(path, vector.id.clone())),
            None => Ok(Self { path, vectors }),
        }
    }

    /// Loads every `.json` file in a scheme's folder, in the order of their names.
    pub fn load_folder(folder: &Path) -> Result<Vec<Self>, Error> {
        let paths = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = paths.map_err(|error| Error::Io(folder.to_owned(), error))?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        paths.sort();
        paths.into_iter().map(Self::load).collect()
    }

    /// Replaces the stored file in one step.
    pub fn save(&self) -> Result<(), Error> {
        let stored = Stored { format: FORMAT, vectors: &self.vectors };
        let text = serde_json::to_string_pretty(&stored)
            .map_err(|error| Error::Json(self.path.clone(), error))?;
        let partial = self.path.with_extension("partial");
        fs::write(&partial, text + "\n")
            .and_then(|()| fs::rename(&partial, &self.path))
            .map_err(|error| Error::Io(self.path.clone(), error))
    }
}
