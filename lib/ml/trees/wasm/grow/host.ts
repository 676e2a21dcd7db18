// What the kernel asks of JavaScript.

/** A random whole number from 0 up to, and not including, `limit`. */
export declare function randomBelow(limit: i32): i32;
