package dev.nyala.statehistory.deepmind;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.FinalityData;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;

/** Writes one block: the lines that frame it, and its operations between them. */
record BlockLines(LineWriter out, OperationLines operations) {
  /** {@code isReplayed} tells that the block came from the block log. */
  void write(AppliedBlock block, boolean isReplayed) throws IOException {
    if (block.operations().getFirst() instanceof Operation.ForkSwitched(Digest from, Digest to)) {
      out.begin("SWITCH_FORK").field(from).field(to).end();
    }
    out.begin("START_BLOCK").field(block.state().blockNum()).end();
    for (Operation operation : block.operations()) {
      operations.write(operation);
    }
    SavannaState finality = block.state().finality();
    if (finality == null) {
      acceptedUnderDpos(block, isReplayed);
    } else {
      acceptedUnderSavanna(block, finality);
    }
  }

  /** The line holds the block's state as nodeos's fork database would store it. */
  private void acceptedUnderDpos(AppliedBlock block, boolean isReplayed) throws IOException {
    var hashed = (Operation.ActionsHashed) block.operations().getLast();
    var state = new ByteWriter();
    BlockStateCodec.writeDpos((DposState) block.state(), state);
    state.writeBool(true).write(block.block());
    state.writeBool(!isReplayed); // nodeos marks only the blocks of its fork database as valid.
    state.writeBool(true).writeDigest(hashed.savannaRoot());
    out.begin("ACCEPTED_BLOCK").field(block.state().blockNum()).hex(state.toBytes()).end();
  }

  /** This form begins with the first block of the transition. */
  private void acceptedUnderSavanna(AppliedBlock block, SavannaState finality) throws IOException {
    BlockState state = block.state();
    out.begin("ACCEPTED_BLOCK_V2")
        .field(state.id())
        .field(state.blockNum())
        .field(state.irreversibleNum())
        .hex(block.block().packed())
        .hex(requireNonNull(state.finalityData()))
        .hex(finality.activeProposerPolicy())
        .hex(to -> FinalityData.writePolicy(to, finality.votingPolicies().active()))
        .end();
  }
}
