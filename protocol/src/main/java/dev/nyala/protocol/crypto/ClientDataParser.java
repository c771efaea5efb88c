package dev.nyala.protocol.crypto;

import java.util.BitSet;

/**
 * Reads WebAuthn client data. What is accepted here is consensus, so no JSON library can stand in:
 * the text ends at a NUL byte, and so does a member's name; the last of equal names wins; nesting
 * is unlimited; and encodings are not checked.
 */
final class ClientDataParser {
  private final JsonScanner in;

  private ClientDataParser(byte[] json) {
    in = new JsonScanner(json);
  }

  static ClientData parse(byte[] json) {
    return new ClientDataParser(json).document();
  }

  private ClientData document() {
    String type = "";
    String challenge = "";
    String origin = "";
    in.expect('{');
    if (!in.accept('}')) {
      do {
        switch (memberName()) {
          case "type" -> type = in.string();
          case "challenge" -> challenge = in.string();
          case "origin" -> origin = in.string();
          default -> skipValue();
        }
      } while (in.accept(','));
      in.expect('}');
    }
    in.expect('\0');
    return new ClientData(type, challenge, origin);
  }

  private String memberName() {
    String name = in.string();
    in.expect(':');
    int nul = name.indexOf('\0');
    return nul < 0 ? name : name.substring(0, nul);
  }

  /** Keeps its own stack of open containers, so that no input can exhaust the thread's. */
  private void skipValue() {
    var isObject = new BitSet();
    int depth = 0;
    do {
      if (depth > 0 && isObject.get(depth)) {
        memberName();
      }
      boolean object = in.accept('{');
      if (object || in.accept('[')) {
        if (!in.accept(object ? '}' : ']')) {
          isObject.set(++depth, object);
          continue;
        }
      } else {
        in.skipScalar();
      }
      while (depth > 0 && !in.accept(',')) {
        in.expect(isObject.get(depth--) ? '}' : ']');
      }
    } while (depth > 0);
  }
}
