/** A number as JSON, SQL and the Virtual Observatory write it. */
export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
