/// How a command that could do its work ended.
pub enum Outcome {
    Done,
    Rejected,
}
