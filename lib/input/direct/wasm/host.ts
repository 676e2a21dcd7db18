// What the kernel asks of JavaScript. `start` and `end` are the addresses of a cell's content.

/** Whether the cell is one of the column's words for "missing". */
export declare function isMissing(column: i32, start: usize, end: usize): bool;

/** Whether a text, an id or a yes or no that the kernel cannot judge would be left as it is. */
export declare function isUsual(column: i32, start: usize, end: usize): bool;

/** The value of a usual yes or no. */
export declare function isYes(column: i32, start: usize, end: usize): bool;

/** The value of a usual number, however many digits it has. */
export declare function numberOf(start: usize, end: usize): f64;

/** Adds bytes to a file: that of a partition, or `QUESTION_FILE`. */
export declare function append(file: i32, start: usize, end: usize): void;
