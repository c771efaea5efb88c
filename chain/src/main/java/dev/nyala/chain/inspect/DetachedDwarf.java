package dev.nyala.chain.inspect;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.binary.InvalidModuleException;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.Sections;

/**
 * Keeps large modules' DWARF off the chain. A C++ contract has megabytes of it, and a transaction
 * holds half of one. Thread-safe.
 */
public final class DetachedDwarf {
  /** A module up to this size goes on the chain as it is. */
  private static final int MAX_ATTACHED_BYTES = 256 << 10;

  private static final String HASH_SECTION = "nyala.dwarf";

  /** By the hash of what is on the chain. */
  private final Cache<Digest, Bytes> wholeModules =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(HeapBudget.CODE_CACHE.bytes())
          .<Digest, Bytes>weigher((_, module) -> module.size())
          .build();

  /** Returns what to deploy in a module's place, which runs just as the module does. */
  public Bytes detach(Bytes module) {
    Bytes stripped = module.size() <= MAX_ATTACHED_BYTES ? module : stripped(module);
    if (stripped.size() == module.size()) {
      return module;
    }
    // Two builds that differ only in their lines must not share a code hash.
    Bytes content =
        new ByteWriter().writeString(HASH_SECTION).writeDigest(Digest.of(module)).toBytes();
    Bytes deployed =
        new ByteWriter().writeRaw(stripped).writeUint8(0).writeBytes(content).toBytes();
    wholeModules.put(Digest.of(deployed), module);
    return deployed;
  }

  /** The module that deployed code was made from, if that is known, or else the code. */
  Bytes whole(CodeRow deployed) {
    return requireNonNullElse(wholeModules.getIfPresent(deployed.codeHash()), deployed.code());
  }

  private static Bytes stripped(Bytes module) {
    try {
      return Bytes.wrap(Sections.withoutDwarf(Modules.load(module.unsafeArray())));
    } catch (InvalidModuleException invalid) {
      return module; // The chain will say what is wrong with it.
    }
  }
}
