package dev.nyala.httpapi.chain;

import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.abi.WideNumbers;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The text forms of table keys, by {@code key_type} and {@code encode_type}. */
public final class KeyForms {
  private static final int HALF = 16;
  private static final Pattern LONG_SYMBOL_CODE = Pattern.compile("[A-Z]{8,}");

  /**
   * How one kind of secondary key is read from a bound and shown as {@code next_key}. Keys are as
   * contracts store them.
   */
  public record Form(
      SecondaryKind kind, Function<String, Bytes> parse, Function<Bytes, String> show) {}

  private KeyForms() {}

  /** A number, or else a name, a symbol or a symbol's code. */
  public static long anyWord(String text) {
    List<Function<String, Long>> readings =
        List.of(
            each -> Json.of(each).int64(),
            each -> Name.of(each.strip()).bits(),
            each -> Symbol.of(each).bits(),
            each -> SymbolCode.of(each).bits());
    for (Function<String, Long> reading : readings) {
      try {
        return reading.apply(text);
      } catch (ChainException _) {
        // The next reading may fit.
      }
    }
    throw ErrorCode.CHAIN_TYPE.because(
        Json.of(text) + " is no 64-bit number, name, symbol or symbol code");
  }

  /** The same for a table's reader, whose symbol code nodeos cuts to seven letters. */
  static long soughtWord(String text) {
    return anyWord(LONG_SYMBOL_CODE.matcher(text).matches() ? text.substring(0, 7) : text);
  }

  static long word(String text, String keyType) {
    return keyType.equals("name") ? Name.of(text).bits() : soughtWord(text);
  }

  /** Cuts a hash to its size, as nodeos does, so that a short one may come as the whole key. */
  static String bound(String text, String keyType, String encoding) {
    int digits =
        switch (keyType) {
          case "ripemd160" -> 40;
          case "sha256" -> 64;
          case "i256" -> encoding.equals("hex") ? 64 : text.length();
          default -> text.length();
        };
    return text.substring(0, Math.min(text.length(), digits));
  }

  public static Form secondary(String keyType, String encoding) {
    boolean isHex = encoding.equals("hex");
    return switch (keyType) {
      case "i64", "name" ->
          new Form(
              SecondaryKind.UINT64,
              text -> new ByteWriter().writeUint64(word(text, keyType)).toBytes(),
              key -> Long.toUnsignedString(new ByteReader(key).readUint64()));
      case "i128" ->
          new Form(
              SecondaryKind.UINT128,
              KeyForms::wide,
              key -> new ByteReader(key).readUint128().toString());
      case "sha256" -> hash(32);
      case "ripemd160" ->
          new Form(
              SecondaryKind.UINT256,
              text -> swapHalves(shortHash(Json.of(text).hash(20))),
              KeyForms::showShortHash);
      case "i256" ->
          isHex
              ? hash(32)
              : new Form(
                  SecondaryKind.UINT256,
                  KeyForms::number256,
                  key -> "0x" + swapHalves(key.toArray()).toHex());
      case "float64" ->
          new Form(
              SecondaryKind.FLOAT64,
              text -> new ByteWriter().writeInt64(Double.doubleToRawLongBits(real(text))).toBytes(),
              key -> JsonWriter.format(Double.longBitsToDouble(new ByteReader(key).readInt64())));
      case "float128" ->
          new Form(
              SecondaryKind.FLOAT128,
              text -> isHex ? wide(text) : quad(Float128.fromDouble(real(text))),
              KeyForms::showQuad);
      default ->
          throw ErrorCode.CONTRACT_TABLE_QUERY.because(
              "a secondary index needs a key_type of i64, name, i128, i256, sha256, ripemd160,"
                  + " float64 or float128");
    };
  }

  private static Form hash(int size) {
    return new Form(
        SecondaryKind.UINT256,
        text -> swapHalves(Json.of(text).hash(size)),
        key -> swapHalves(key.toArray()).toHex());
  }

  /** The contract library packs the last four of 20 bytes so that they end up right-padded. */
  private static byte[] shortHash(byte[] hash) {
    return Arrays.copyOf(hash, 2 * HALF);
  }

  private static String showShortHash(Bytes key) {
    return swapHalves(key.toArray()).slice(0, 20).toHex();
  }

  /** A 256-bit key is two little-endian halves, the more significant first. */
  private static Bytes swapHalves(byte[] bytes) {
    byte[] swapped = new byte[2 * HALF];
    for (int i = 0; i < swapped.length; i++) {
      swapped[i] = bytes[i ^ (HALF - 1)];
    }
    return Bytes.wrap(swapped);
  }

  private static Bytes number256(String text) {
    BigInteger number = WideNumbers.read(Json.of(text), 256, isNegative(text));
    return swapHalves(
        HexFormat.of().parseHex("%064x".formatted(number.mod(BigInteger.ONE.shiftLeft(256)))));
  }

  private static Bytes wide(String text) {
    return new ByteWriter()
        .writeUint128(WideNumbers.read128(Json.of(text), isNegative(text)))
        .toBytes();
  }

  /** Such a key wraps around, so that -1 is the largest, as with 64 bits. */
  private static boolean isNegative(String text) {
    return text.startsWith("-");
  }

  private static double real(String text) {
    double value = Json.of(text).real();
    if (Double.isNaN(value)) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because("a bound cannot be NaN");
    }
    return value;
  }

  private static Bytes quad(Float128 value) {
    return new ByteWriter()
        .writeUint128(new UInt128(value.bits().high(), value.bits().low()))
        .toBytes();
  }

  private static String showQuad(Bytes key) {
    UInt128 bits = new ByteReader(key).readUint128();
    return JsonWriter.format(Float128.of(bits.high(), bits.low()).toDouble());
  }
}
