package dev.nyala.statehistory.past;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.protocol.Bytes;
import java.util.Optional;

/**
 * What one block made of a contract's row.
 *
 * @param row empty if the block removed it
 * @param abi the contract's, after that block
 * @param writer empty if it is not known
 */
public record RowChange(
    PastBlock block, Optional<ContractRow> row, Bytes abi, Optional<RowWriter> writer) {}
