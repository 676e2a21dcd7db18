export { findRemovals as findCopies } from '../lib/input/copies/removals.js';
