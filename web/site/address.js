// An exercise in the address, after the #, which a browser sends to no server.

/**
 * A + stays a plus, as in "x+y". URLSearchParams would make it a blank.
 * @param {string} hash
 * @returns {Record<string, string>}
 */
export function fromAddress(hash) {
  const fields = hash.replace(/^#/, "").split(/&(?=(?:problem|name|method|style|dialect|sheet)=)/);
  const pairs = fields.flatMap((field) => {
    const found = /^(\w+)=(.*)$/s.exec(field);
    return found ? [[found[1], decodeURIComponent(found[2])]] : [];
  });
  return Object.fromEntries(pairs);
}

/** @param {Record<string, string>} fields */
export function toAddress(fields) {
  const given = Object.entries(fields).filter(([, value]) => value);
  return `#${given.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&")}`;
}
