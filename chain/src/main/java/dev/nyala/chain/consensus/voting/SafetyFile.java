package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SequencedMap;
import java.util.TreeMap;
import java.util.zip.CRC32;

/**
 * nodeos's {@code safety.dat}. It is replaced whole, so that a crash leaves the old records or the
 * new.
 */
public record SafetyFile(Path file) implements SafetyStore {
  private static final long MAGIC = 0x5AFE_1111_5AFE_1111L;
  private static final long VERSION = 1;

  @Override
  public Map<BlsPublicKey, FinalizerSafetyState> load() {
    if (!Files.exists(file)) {
      return Map.of();
    }
    byte[] content = StorageException.getting(file, () -> Files.readAllBytes(file));
    try {
      return parse(content);
    } catch (ChainException error) {
      throw new StorageException(
          file,
          "is damaged: "
              + error.detail()
              + ". Voting without it is unsafe; switch to a new finalizer key, and only then move"
              + " the file away.");
    }
  }

  private static Map<BlsPublicKey, FinalizerSafetyState> parse(byte[] content) {
    var in = new ByteReader(content);
    long magic = in.readUint64();
    long version = in.readUint64();
    if (magic != MAGIC || version < 0 || version > VERSION) {
      throw ErrorCode.FINALIZER_SAFETY.because("it is no safety file of version 0 or 1");
    }
    var records = new TreeMap<BlsPublicKey, FinalizerSafetyState>();
    for (long left = in.readUint64(); left != 0; left--) {
      BlsPublicKey key = BlsPublicKey.read(in);
      BlockRef lastVote = BlockRef.readShort(in);
      BlockRef lock = BlockRef.readShort(in);
      // Version 0 knew only whether there was a vote on another branch, so take the latest time
      // that it could have.
      BlockTimestamp otherBranch =
          version > 0
              ? in.readBlockTimestamp()
              : in.readBool() ? lastVote.timestamp() : BlockTimestamp.ZERO;
      records.put(key, new FinalizerSafetyState(lastVote, lock, otherBranch));
    }
    if (version > 0 && checksum(content, in.position()) != in.readUint32()) {
      throw ErrorCode.FINALIZER_SAFETY.because("its checksum is wrong");
    }
    return records;
  }

  @Override
  public void save(SequencedMap<BlsPublicKey, FinalizerSafetyState> records) {
    var out = new ByteWriter().writeUint64(MAGIC).writeUint64(VERSION).writeUint64(records.size());
    records.forEach((key, safety) -> out.write(key).write(safety));
    out.writeUint32(checksum(out.unsafeArray(), out.size()));
    StorageException.running(file, () -> DurableFiles.replace(file, out.toArray()));
  }

  private static long checksum(byte[] content, int length) {
    var crc = new CRC32();
    crc.update(content, 0, length);
    return crc.getValue();
  }
}
