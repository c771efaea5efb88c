package dev.nyala.protocol.json;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.transaction.Extension;
import java.util.List;

/** An extension of a transaction, a block or an ABI, as a pair of its type and its data. */
public final class ExtensionJson {
  private ExtensionJson() {}

  public static Extension read(Json json) {
    List<Json> pair = json.elements();
    if (pair.size() != 2) {
      throw ErrorCode.BAD_CAST.because("an extension is a pair of its type and its data");
    }
    return new Extension((int) pair.get(0).int64() & 0xffff, pair.get(1).hex());
  }

  public static void write(JsonWriter out, Extension extension) {
    out.beginArray().number(extension.type()).hex(extension.data()).endArray();
  }
}
