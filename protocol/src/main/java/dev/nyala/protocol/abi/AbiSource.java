package dev.nyala.protocol.abi;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonWriter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds accounts' ABIs. */
@FunctionalInterface
public interface AbiSource {
  /** A lambda would be generated at each start: the JVM does not cache one of this interface. */
  AbiSource NONE =
      new AbiSource() {
        @Override
        public @Nullable Abi abiOf(Name account) {
          return null;
        }
      };

  /**
   * Null if the account has no ABI.
   *
   * @throws ChainException if it has one that makes no sense
   */
  @Nullable Abi abiOf(Name account);

  /**
   * Writes data as JSON if the account's ABI can decode it, and otherwise writes nothing. Such data
   * fills half of a reply at most, so that no ABI can crowd out the rest of a block.
   */
  default boolean tryWrite(
      JsonWriter out, Name account, Function<Abi, @Nullable String> typeOf, Bytes data) {
    int before = out.size();
    int room = JsonWriter.MAX_BYTES / 2;
    try {
      Abi abi = before < room ? abiOf(account) : null;
      String type = abi == null ? null : typeOf.apply(abi);
      if (abi == null || type == null) {
        return false;
      }
      abi.write(out, type, data);
      if (out.size() <= room) {
        return true;
      }
    } catch (ChainException _) {
      // The data is not what the ABI says, or the ABI is faulty.
    }
    out.truncate(before);
    return false;
  }

  /** As {@link #tryWrite}, for a field that is left out altogether if it cannot be decoded. */
  @CanIgnoreReturnValue
  default boolean tryWriteField(
      JsonWriter out,
      String field,
      Name account,
      Function<Abi, @Nullable String> typeOf,
      Bytes data) {
    int before = out.size();
    boolean written = tryWrite(out.key(field), account, typeOf, data);
    if (!written) {
      out.truncate(before);
    }
    return written;
  }
}
