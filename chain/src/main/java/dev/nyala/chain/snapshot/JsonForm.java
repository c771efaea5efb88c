package dev.nyala.chain.snapshot;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;

/** Turns a value of a JSON snapshot into the bytes that a binary snapshot has for it. */
interface JsonForm {
  JsonForm BOOL = (json, out) -> out.writeBool(json.bool());
  JsonForm UINT8 = unsigned(1);
  JsonForm UINT16 = unsigned(2);
  JsonForm UINT32 = unsigned(4);
  JsonForm UINT64 = unsigned(8);
  JsonForm UINT128 = unsigned(16);
  JsonForm INT64 = (json, out) -> out.writeInt64(json.int64());
  JsonForm VARUINT = (json, out) -> out.writeVarUint32(json.uint32());
  JsonForm NAME = (json, out) -> out.writeName(json.name());
  JsonForm DIGEST = (json, out) -> out.writeDigest(json.digest());
  JsonForm STRING = (json, out) -> out.writeString(json.string());
  JsonForm HEX = (json, out) -> out.writeBytes(json.hex());
  JsonForm BASE64 = (json, out) -> out.writeLargeBytes(Bytes.wrap(base64(json)));
  JsonForm TIME = (json, out) -> out.writeTimePoint(TimePoint.of(json.string()));
  JsonForm SECONDS = (json, out) -> out.writeTimePointSec(TimePointSec.of(json.string()));
  JsonForm SLOT = (json, out) -> out.writeBlockTimestamp(BlockTimestamp.of(json.string()));
  JsonForm KEY = (json, out) -> out.write(PublicKey.parse(json.string()));
  JsonForm BLS_KEY = (json, out) -> out.write(BlsPublicKey.parse(json.string()));
  JsonForm SIGNATURE = (json, out) -> out.write(Signature.parse(json.string()));

  /** An object with no fields, to add them to. */
  JsonForm OBJECT = (_, _) -> {};

  void pack(Json json, ByteWriter out);

  /** This object with more fields, whose names are separated by spaces, all of one form. */
  default JsonForm with(String names, JsonForm form) {
    List<String> fields = List.of(names.split(" ", -1));
    return (json, out) -> {
      pack(json, out);
      for (String field : fields) {
        if (!json.has(field)) {
          throw ErrorCode.SNAPSHOT.because("the field " + field + " is missing");
        }
        form.pack(json.get(field), out);
      }
    };
  }

  /** As {@link #with}, for fields that may be null or left out. */
  default JsonForm withOptional(String names, JsonForm form) {
    List<String> fields = List.of(names.split(" ", -1));
    return (json, out) -> {
      pack(json, out);
      fields.forEach(field -> form.optional().pack(json.get(field), out));
    };
  }

  default JsonForm optional() {
    return (json, out) -> {
      out.writeBool(!json.isNull());
      if (!json.isNull()) {
        pack(json, out);
      }
    };
  }

  default JsonForm list() {
    return (json, out) -> out.writeList(json.elements(), (to, element) -> pack(element, to));
  }

  static JsonForm pair(JsonForm first, JsonForm second) {
    return (json, out) -> {
      if (json.elements().size() != 2) {
        throw ErrorCode.SNAPSHOT.because("an array should have two elements");
      }
      first.pack(json.elements().getFirst(), out);
      second.pack(json.elements().getLast(), out);
    };
  }

  static JsonForm unsigned(int bytes) {
    return (json, out) -> {
      BigInteger number = json.whole();
      if (number.signum() < 0 || number.bitLength() > bytes * Byte.SIZE) {
        throw ErrorCode.SNAPSHOT.because(json + " does not fit " + bytes + " unsigned bytes");
      }
      for (int i = 0; i < bytes; i++) {
        out.writeUint8(number.shiftRight(i * Byte.SIZE).intValue() & 0xff);
      }
    };
  }

  private static byte[] base64(Json json) {
    try {
      // Leap wrote one padding character too many, and the decoder needs none.
      return Base64.getDecoder().decode(json.string().replace("=", ""));
    } catch (IllegalArgumentException _) {
      throw ErrorCode.SNAPSHOT.because(json + " is not base64");
    }
  }
}
