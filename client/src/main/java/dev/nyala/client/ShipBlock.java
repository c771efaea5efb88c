package dev.nyala.client;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import java.util.List;
import java.util.Optional;

/** One block of the state-history stream. Its parts are decoded when they are asked for. */
public final class ShipBlock {
  private final Abi abi;
  private final BlockPosition lastIrreversible;
  private final BlockPosition position;
  private final Optional<BlockPosition> previous;
  private final Optional<Bytes> block;
  private final Optional<Bytes> traces;
  private final Optional<Bytes> deltas;

  private ShipBlock(
      Abi abi, BlockPosition lastIrreversible, BlockPosition position, ByteReader in) {
    this.abi = abi;
    this.lastIrreversible = lastIrreversible;
    this.position = position;
    previous = in.readOptional(BlockPosition::read);
    block = in.readOptional(ShipBlock::readPart);
    traces = in.readOptional(ShipBlock::readPart);
    deltas = in.readOptional(ShipBlock::readPart);
  }

  /** Reads a {@code get_blocks_result}. It is empty if it only tells of a new head. */
  static Optional<ShipBlock> read(Abi abi, ByteReader in) {
    var _ = in.readVarUint32();
    var _ = BlockPosition.read(in);
    BlockPosition lastIrreversible = BlockPosition.read(in);
    return in.readOptional(BlockPosition::read)
        .map(position -> new ShipBlock(abi, lastIrreversible, position, in));
  }

  /** A part may be larger than a list of bytes in a transaction may. */
  private static Bytes readPart(ByteReader in) {
    return Bytes.wrap(in.readRaw(Math.toIntExact(in.readVarUint32())));
  }

  public BlockPosition position() {
    return position;
  }

  Optional<BlockPosition> previous() {
    return previous;
  }

  public BlockPosition lastIrreversible() {
    return lastIrreversible;
  }

  /** Empty unless it was asked for and the node has it; so are the traces and the deltas. */
  public Optional<SignedBlock> block() {
    return block.map(SignedBlock::unpack);
  }

  /** Each is a pair such as {@code ["transaction_trace_v0", {...}]}. */
  public List<Json> traces() {
    return decode("transaction_trace[]", traces);
  }

  /** Each is a pair such as {@code ["table_delta_v0", {"name": ..., "rows": [...]}]}. */
  public List<Json> deltas() {
    return decode("table_delta[]", deltas);
  }

  /** Decodes the {@code data} of a delta's row, given the delta's name, such as contract_row. */
  public Json decodeRow(String table, Bytes data) {
    return Abis.unpack(abi, table, data);
  }

  private List<Json> decode(String type, Optional<Bytes> part) {
    return part.filter(bytes -> !bytes.isEmpty())
        .map(bytes -> Abis.unpack(abi, type, bytes).elements())
        .orElse(List.of());
  }
}
