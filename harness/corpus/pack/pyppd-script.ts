import { PYPPD_MARK } from '../pyppd.js';

/** A CUPS driver program around an index. It needs only Python 3 and its standard library. */
export function pyppdScript(indexInBase64: string): string {
  return `#!/usr/bin/env python3
"""PPDs for CUPS, packed by ppdproof. Install this file in /usr/lib/cups/driver."""
import base64
import io
import json
import lzma
import os
import signal
import sys

${PYPPD_MARK}${indexInBase64}"


def main(program, words):
    if words != ["list"] and not (len(words) == 2 and words[0] == "cat"):
        sys.exit("usage: %s list | %s cat URI" % (program, program))
    index = json.loads(lzma.decompress(base64.b64decode(ppds_compressed_b64)))
    archive = index.pop("ARCHIVE")
    output = sys.stdout.buffer
    if words == ["list"]:
        # CUPS finds this program again by the scheme of the URI, so that follows the file's name.
        for _, _, lines in index.values():
            for line in lines:
                output.write(b'"%s:%s\\n' % (os.fsencode(program), line[1:].encode()))
        return
    uri = os.fsencode(words[1]).decode(errors="replace")
    place = index.get(uri) or index.get(uri.partition(":")[2])
    if not place:
        sys.exit("ERROR: %s holds no PPD %s" % (program, uri))
    with lzma.open(io.BytesIO(base64.b64decode(archive))) as stream:
        stream.seek(place[0])
        output.write(stream.read(place[1]))


signal.signal(signal.SIGPIPE, signal.SIG_DFL)
main(os.path.basename(sys.argv[0]), sys.argv[1:])
`;
}
