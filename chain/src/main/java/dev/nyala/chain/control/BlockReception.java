package dev.nyala.chain.control;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import java.util.Optional;

/** What became of a received block before execution. */
public sealed interface BlockReception {
  /** It joined the fork tree. It may still fail when executed. */
  record Accepted(BlockState state) implements BlockReception {}

  /** It is in the fork tree already. */
  record Duplicate() implements BlockReception {}

  /** Its parent is unknown, or lies before the last irreversible block. */
  record Unlinkable() implements BlockReception {}

  /** These bytes are no valid block. Other bytes with the same id may be. */
  record Invalid(ChainException error) implements BlockReception {}

  /**
   * It is signed by its producer, but it or an ancestor needs something that this node lacks. The
   * sender is not at fault, and the blocks after it show whether the chain has taken it.
   */
  record Unsupported(ChainException error) implements BlockReception {}

  /**
   * Too many blocks are waiting, or the node is terminating. It was not looked at, and may be
   * offered again.
   */
  record Busy() implements BlockReception {}

  /** Why the block was not taken, as nodeos would report it. */
  default Optional<ChainException> refusal(SignedBlock block) {
    return switch (this) {
      case Accepted _, Duplicate _ -> Optional.empty();
      case Invalid(var error) -> Optional.of(error);
      case Unsupported(var error) -> Optional.of(error);
      case Unlinkable _ ->
          Optional.of(
              ErrorCode.UNLINKABLE_BLOCK.because(
                  block + " follows " + block.previous() + ", which is not on this chain"));
      case Busy _ ->
          Optional.of(
              ErrorCode.BLOCK_RESOURCE_EXHAUSTED.because(
                  "too many blocks are waiting; offer it again later"));
    };
  }
}
