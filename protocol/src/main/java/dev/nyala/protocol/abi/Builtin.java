package dev.nyala.protocol.abi;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The types that every ABI has. */
@SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
enum Builtin implements AbiType {
  BOOL(
      (in, out) -> out.number(in.readUint8()),
      (json, out) -> out.writeUint8((int) unsigned(json, 8))),
  INT8(
      (in, out) -> out.number(in.readInt8()),
      (json, out) -> out.writeUint8((int) signed(json, 8) & 0xff)),
  UINT8(
      (in, out) -> out.number(in.readUint8()),
      (json, out) -> out.writeUint8((int) unsigned(json, 8))),
  INT16(
      (in, out) -> out.number(in.readInt16()),
      (json, out) -> out.writeUint16((int) signed(json, 16) & 0xffff)),
  UINT16(
      (in, out) -> out.number(in.readUint16()),
      (json, out) -> out.writeUint16((int) unsigned(json, 16))),
  INT32(
      (in, out) -> out.number(in.readInt32()),
      (json, out) -> out.writeInt32((int) signed(json, 32))),
  UINT32(
      (in, out) -> out.number(in.readUint32()), (json, out) -> out.writeUint32(unsigned(json, 32))),
  INT64((in, out) -> out.number(in.readInt64()), (json, out) -> out.writeInt64(signed(json, 64))),
  UINT64((in, out) -> out.unsigned(in.readUint64()), (json, out) -> out.writeUint64(json.int64())),
  INT128(
      (in, out) -> out.text(asSigned(in.readUint128())),
      (json, out) -> out.writeUint128(WideNumbers.read128(json, true))),
  UINT128(
      (in, out) -> out.text(in.readUint128()),
      (json, out) -> out.writeUint128(WideNumbers.read128(json, false))),
  VARINT32(
      (in, out) -> out.number(in.readVarInt32()),
      (json, out) -> out.writeVarInt32((int) signed(json, 32))),
  VARUINT32(
      (in, out) -> out.number(in.readVarUint32()),
      (json, out) -> out.writeVarUint32(unsigned(json, 32))),
  FLOAT32(
      (in, out) -> out.real(widen(in.readInt32())),
      (json, out) -> out.writeInt32(Float.floatToRawIntBits((float) json.real()))),
  FLOAT64(
      (in, out) -> out.real(Double.longBitsToDouble(in.readInt64())),
      (json, out) -> out.writeInt64(Double.doubleToRawLongBits(json.real()))),
  FLOAT128(
      (in, out) -> out.text("0x" + Bytes.wrap(in.readRaw(16)).toHex()),
      (json, out) -> out.writeRaw(quadBytes(json))),
  TIME_POINT(
      (in, out) -> out.text(in.readTimePoint()),
      (json, out) -> out.writeTimePoint(TimePoint.of(json.text()))),
  TIME_POINT_SEC(
      (in, out) -> out.text(in.readTimePointSec()),
      (json, out) -> out.writeTimePointSec(TimePointSec.of(json.text()))),
  BLOCK_TIMESTAMP_TYPE(
      (in, out) -> out.text(in.readBlockTimestamp()),
      (json, out) -> out.writeBlockTimestamp(BlockTimestamp.of(json.text()))),
  NAME((in, out) -> out.name(in.readName()), (json, out) -> out.writeName(json.name())),
  BYTES((in, out) -> out.hex(in.readBytes()), (json, out) -> out.writeBytes(json.hex())),
  STRING((in, out) -> out.utf8(in.readBytes()), (json, out) -> out.writeString(json.text())),
  CHECKSUM160(
      (in, out) -> out.hex(Bytes.wrap(in.readRaw(20))), (json, out) -> out.writeRaw(json.hash(20))),
  CHECKSUM256(
      (in, out) -> out.hex(Bytes.wrap(in.readRaw(32))), (json, out) -> out.writeRaw(json.hash(32))),
  CHECKSUM512(
      (in, out) -> out.hex(Bytes.wrap(in.readRaw(64))), (json, out) -> out.writeRaw(json.hash(64))),
  PUBLIC_KEY(
      (in, out) -> out.text(PublicKey.read(in)),
      (json, out) -> out.write(PublicKey.parse(json.text()))),
  SIGNATURE(
      (in, out) -> out.text(Signature.read(in)),
      (json, out) -> out.write(Signature.parse(json.text()))),
  SYMBOL(
      (in, out) -> out.text(in.readSymbol()),
      (json, out) -> out.writeSymbol(Symbol.of(json.string()))),
  SYMBOL_CODE(
      (in, out) -> out.text(new Symbol(in.readUint64() << 8).code()),
      (json, out) -> out.writeSymbolCode(SymbolCode.of(json.string()))),
  ASSET(
      (in, out) -> out.text(in.readAsset()),
      (json, out) -> out.writeAsset(Asset.of(json.string()))),
  EXTENDED_ASSET(
      (in, out) ->
          out.beginObject()
              .field("quantity", in.readAsset())
              .field("contract", in.readName())
              .endObject(),
      Builtin::packExtendedAsset);

  private static final Map<String, Builtin> BY_NAME =
      Arrays.stream(values())
          .collect(
              Collectors.toUnmodifiableMap(
                  type -> type.name().toLowerCase(Locale.ROOT), type -> type));

  final BiConsumer<ByteReader, JsonWriter> unpack;
  final BiConsumer<Json, ByteWriter> pack;

  Builtin(BiConsumer<ByteReader, JsonWriter> unpack, BiConsumer<Json, ByteWriter> pack) {
    this.unpack = unpack;
    this.pack = pack;
  }

  static @Nullable Builtin named(String name) {
    return BY_NAME.get(name);
  }

  private static long signed(Json json, int bits) {
    BigInteger number = json.whole();
    if (number.bitLength() >= bits) {
      throw ErrorCode.OUT_OF_RANGE.because(json + " does not fit an int" + bits);
    }
    return number.longValue();
  }

  private static long unsigned(Json json, int bits) {
    BigInteger number = json.whole();
    if (number.signum() < 0 || number.bitLength() > bits) {
      throw ErrorCode.OUT_OF_RANGE.because(json + " does not fit a uint" + bits);
    }
    return number.longValue();
  }

  private static BigInteger asSigned(UInt128 bits) {
    return BigInteger.valueOf(bits.high())
        .shiftLeft(Long.SIZE)
        .or(UInt128.of(bits.low()).toBigInteger());
  }

  /** Keeps the sign of a NaN, which is shown. */
  private static double widen(int bits) {
    return Math.copySign((double) Float.intBitsToFloat(bits), bits < 0 ? -1 : 1);
  }

  private static Bytes quadBytes(Json json) {
    String text = json.string();
    if (!text.startsWith("0x") || text.length() != 34) {
      throw ErrorCode.BAD_CAST.because("a float128 is 0x and 32 hexadecimal digits, not " + json);
    }
    return Json.of(text.substring(2)).hex();
  }

  private static void packExtendedAsset(Json json, ByteWriter out) {
    List<Json> pair =
        json.isArray() ? json.elements() : List.of(json.get("quantity"), json.get("contract"));
    if (pair.size() != 2) {
      throw ErrorCode.BAD_CAST.because("an extended asset has a quantity and a contract");
    }
    out.writeAsset(Asset.of(pair.get(0).string())).writeName(pair.get(1).name());
  }
}
