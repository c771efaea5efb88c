package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chainbase.Database;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** What is stored beside the tables in a checkpoint: whose state it is, and at which block. */
record CheckpointMetadata(Digest chainId, BlockState state) {
  private static final int FORMAT_VERSION = 1;

  /** The consensus state takes the form that it has in a snapshot of this version. */
  private static final int SNAPSHOT_VERSION = 8;

  static CheckpointMetadata of(Database database) {
    var in =
        new ByteReader(
            requireNonNull(database.checkpointMetadata(), "the database holds no chain yet"));
    long version = in.readUint32();
    if (version != FORMAT_VERSION) {
      throw ErrorCode.BAD_DATABASE_VERSION.because(
          "the state was saved in format "
              + version
              + " and this release reads format "
              + FORMAT_VERSION
              + "; run the release that saved it, or start from a snapshot");
    }
    return new CheckpointMetadata(in.readDigest(), BlockStateCodec.read(in, SNAPSHOT_VERSION));
  }

  byte[] toBytes() {
    var out = new ByteWriter().writeUint32(FORMAT_VERSION).writeDigest(chainId);
    BlockStateCodec.write(state, out);
    return out.toArray();
  }
}
