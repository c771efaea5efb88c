package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** An optional part of a transaction, block header or block, not yet decoded. */
public record Extension(int type, Bytes data) implements Packable {
  public static Extension of(int type, Packable content) {
    return new Extension(type, Bytes.wrap(content.pack()));
  }

  public static Extension read(ByteReader in) {
    return new Extension(in.readUint16(), in.readBytes());
  }

  /**
   * Hands each extension to {@code decode}, checking as it goes that the types strictly ascend.
   * Faults come out in nodeos's order: a repeated extension is decoded before it is refused.
   */
  public static void decodeAll(
      List<Extension> extensions,
      ErrorCode ifUnsorted,
      ErrorCode ifRepeated,
      Consumer<Extension> decode) {
    int previous = -1;
    for (Extension extension : extensions) {
      if (extension.type < previous) {
        throw ifUnsorted.because(
            "extension " + extension.type + " follows " + previous + ": sort them by type");
      }
      decode.accept(extension);
      if (extension.type == previous) {
        throw ifRepeated.because("extension " + previous + " appears twice");
      }
      previous = extension.type;
    }
  }

  /** Whether {@code extensions} holds one of this type. */
  public static boolean contains(List<Extension> extensions, int type) {
    for (Extension extension : extensions) {
      if (extension.type == type) {
        return true;
      }
    }
    return false;
  }

  /** Decodes the first extension of this type. Like nodeos, ignores bytes after the content. */
  public static <T> Optional<T> find(
      List<Extension> extensions, int type, Function<ByteReader, T> read) {
    for (Extension extension : extensions) {
      if (extension.type == type) {
        return Optional.of(read.apply(new ByteReader(extension.data)));
      }
    }
    return Optional.empty();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint16(type).writeBytes(data);
  }
}
