// The languages' ids and file extensions. Written by `make generate`.

export const LANGUAGES = ["l", "l-xml", "lcl", "ldpl", "rlc"];
export const EXTENSIONS = [".l", ".lcl", ".ldpl", ".lsc", ".rlc"];
