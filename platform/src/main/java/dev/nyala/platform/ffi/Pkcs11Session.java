package dev.nyala.platform.ffi;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A session with a PKCS#11 token, on Linux or macOS, for one thread. Any call may block for as long
 * as the token likes. The JDK's own provider would need a certificate beside each key.
 */
public final class Pkcs11Session implements AutoCloseable {
  /** The token or its module has refused. The message holds no secret. */
  public static final class Failure extends RuntimeException {
    private final long code;

    private Failure(String message, long code) {
      super(message);
      this.code = code;
    }

    /** Whether another try with this PIN could lock the token. */
    public boolean isAboutPin() {
      return code >= PIN_INCORRECT && code <= PIN_LOCKED;
    }
  }

  /** The DER forms of a key's curve and of its point. */
  @SuppressWarnings("ArrayRecordComponent")
  public record EcPublicKey(byte[] parameters, byte[] point) {}

  /** The calls that are used, by their places in the module's table. */
  private enum Call {
    INITIALIZE(0),
    GET_SLOT_LIST(4),
    GET_TOKEN_INFO(6),
    OPEN_SESSION(12),
    CLOSE_SESSION(13),
    LOGIN(18),
    GET_ATTRIBUTE_VALUE(24),
    FIND_OBJECTS_INIT(26),
    FIND_OBJECTS(27),
    FIND_OBJECTS_FINAL(28),
    SIGN_INIT(42),
    SIGN(43);

    final int place;

    Call(int place) {
      this.place = place;
    }
  }

  // The standard's numbers, without their prefixes.
  private static final long OK = 0;
  private static final long PIN_INCORRECT = 0xa0;
  private static final long PIN_LOCKED = 0xa4;
  private static final long USER_ALREADY_LOGGED_IN = 0x100;
  private static final long CRYPTOKI_ALREADY_INITIALIZED = 0x191;
  private static final long OS_LOCKING_OK = 2;
  private static final long SERIAL_SESSION = 4;
  private static final long USER = 1;
  private static final long CLASS = 0;
  private static final long LABEL = 3;
  private static final long EC_PARAMS = 0x180;
  private static final long EC_POINT = 0x181;
  private static final long PUBLIC_KEY = 2;
  private static final long PRIVATE_KEY = 3;
  private static final long ECDSA = 0x1041;

  private static final int LABEL_BYTES = 32;

  /** Room for a token's description, a point or a signature. */
  private static final int BUFFER_BYTES = 512;

  private final MemorySegment table;
  private final long handle;

  /** Opens a session with the token of this label. The module stays loaded for good. */
  public Pkcs11Session(Path module, String token) {
    try (Arena arena = Arena.ofConfined()) {
      table = load(module, arena);
      MemorySegment arguments = arena.allocateFrom(JAVA_LONG, 0, 0, 0, 0, OS_LOCKING_OK, 0);
      long result = attempt(Call.INITIALIZE, arguments.address());
      check(Call.INITIALIZE, result == CRYPTOKI_ALREADY_INITIALIZED ? OK : result);
      MemorySegment opened = arena.allocate(JAVA_LONG);
      call(Call.OPEN_SESSION, slotOf(token, arena), SERIAL_SESSION, 0, 0, opened.address());
      handle = opened.get(JAVA_LONG, 0);
    }
  }

  @SuppressWarnings("restricted")
  private static MemorySegment load(Path module, Arena arena) {
    MemorySegment entry;
    try {
      entry =
          SymbolLookup.libraryLookup(module, Arena.global()).find("C_GetFunctionList").orElse(null);
    } catch (IllegalArgumentException _) {
      entry = null;
    }
    MemorySegment found = arena.allocate(JAVA_LONG);
    if (entry == null || new NativeFunction(entry).call(found.address()) != OK) {
      throw new Failure(module + " is no PKCS#11 module that loads here; check module-path", OK);
    }
    // A version takes the table's first word.
    return MemorySegment.ofAddress(found.get(JAVA_LONG, 0) + Long.BYTES)
        .reinterpret((Call.SIGN.place + 1L) * Long.BYTES);
  }

  private long slotOf(String token, Arena arena) {
    MemorySegment count = arena.allocate(JAVA_LONG);
    call(Call.GET_SLOT_LIST, 1, 0, count.address());
    MemorySegment slots = arena.allocate(JAVA_LONG, count.get(JAVA_LONG, 0));
    call(Call.GET_SLOT_LIST, 1, slots.address(), count.address());
    MemorySegment info = arena.allocate(BUFFER_BYTES, Long.BYTES);
    for (long i = 0; i < count.get(JAVA_LONG, 0); i++) {
      long slot = slots.getAtIndex(JAVA_LONG, i);
      if (attempt(Call.GET_TOKEN_INFO, slot, info.address()) == OK
          && new String(bytesOf(info, LABEL_BYTES), UTF_8).trim().equals(token)) {
        return slot;
      }
    }
    throw new Failure("no token has the label " + token, OK);
  }

  public void logIn(String pin) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment text = arena.allocateFrom(JAVA_BYTE, pin.getBytes(UTF_8));
      long result = attempt(Call.LOGIN, handle, USER, text.address(), text.byteSize());
      text.fill((byte) 0);
      check(Call.LOGIN, result == USER_ALREADY_LOGGED_IN ? OK : result);
    }
  }

  /** The handle of the private key with this label. */
  public long privateKey(String label) {
    return find(PRIVATE_KEY, "private", label);
  }

  public EcPublicKey publicKey(String label) {
    long key = find(PUBLIC_KEY, "public", label);
    return new EcPublicKey(attribute(key, EC_PARAMS), attribute(key, EC_POINT));
  }

  /** Signs a digest with ECDSA, and returns r and then s. */
  public byte[] sign(long key, byte[] digest) {
    try (Arena arena = Arena.ofConfined()) {
      call(Call.SIGN_INIT, handle, arena.allocateFrom(JAVA_LONG, ECDSA, 0, 0).address(), key);
      MemorySegment data = arena.allocateFrom(JAVA_BYTE, digest);
      MemorySegment signature = arena.allocate(BUFFER_BYTES);
      MemorySegment size = arena.allocateFrom(JAVA_LONG, signature.byteSize());
      call(Call.SIGN, handle, data.address(), data.byteSize(), signature.address(), size.address());
      return bytesOf(signature, size.get(JAVA_LONG, 0));
    }
  }

  private long find(long objectClass, String kind, String label) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment wanted = arena.allocateFrom(JAVA_LONG, objectClass);
      MemorySegment text = arena.allocateFrom(JAVA_BYTE, label.getBytes(UTF_8));
      MemorySegment template =
          arena.allocateFrom(
              JAVA_LONG,
              CLASS,
              wanted.address(),
              Long.BYTES,
              LABEL,
              text.address(),
              text.byteSize());
      MemorySegment found = arena.allocate(JAVA_LONG, 2);
      MemorySegment count = arena.allocate(JAVA_LONG);
      call(Call.FIND_OBJECTS_INIT, handle, template.address(), 2);
      call(Call.FIND_OBJECTS, handle, found.address(), 2, count.address());
      call(Call.FIND_OBJECTS_FINAL, handle);
      long matches = count.get(JAVA_LONG, 0);
      if (matches != 1) {
        throw new Failure(
            "the token has %s %s key with the label %s"
                .formatted(matches == 0 ? "no" : "more than one", kind, label),
            OK);
      }
      return found.get(JAVA_LONG, 0);
    }
  }

  private byte[] attribute(long object, long type) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocate(BUFFER_BYTES);
      MemorySegment template = arena.allocateFrom(JAVA_LONG, type, value.address(), BUFFER_BYTES);
      call(Call.GET_ATTRIBUTE_VALUE, handle, object, template.address(), 1);
      return bytesOf(value, template.getAtIndex(JAVA_LONG, 2));
    }
  }

  private static byte[] bytesOf(MemorySegment memory, long size) {
    return memory.asSlice(0, size).toArray(JAVA_BYTE);
  }

  private void call(Call call, long... arguments) {
    check(call, attempt(call, arguments));
  }

  private long attempt(Call call, long... arguments) {
    long[] all = Arrays.copyOf(arguments, 6);
    return new NativeFunction(MemorySegment.ofAddress(table.getAtIndex(JAVA_LONG, call.place)))
        .call(all[0], all[1], all[2], all[3], all[4], all[5]);
  }

  private static void check(Call call, long result) {
    if (result != OK) {
      throw new Failure(
          "the token answered %s with the error 0x%x".formatted(call, result), result);
    }
  }

  /** A session that has broken is as good as closed, so the answer does not matter. */
  @Override
  public void close() {
    var _ = attempt(Call.CLOSE_SESSION, handle);
  }
}
