package dev.nyala.protocol;

/**
 * What went wrong and what to do about it, in the field where nodeos describes an error. An error
 * with no advice of its own takes its parent's.
 */
final class ErrorAdvice {
  private ErrorAdvice() {}

  static String of(ErrorCode error) {
    return switch (error) {
      case UNSPECIFIED -> "The request failed. The error's detail names the cause.";
      case PARSE_ERROR, BAD_CAST, CHAIN_TYPE, JSON_PARSE ->
          "A value has the wrong form. Correct the one that the detail names.";
      case UNACTIVATED_KEY_TYPE, UNACTIVATED_SIGNATURE_TYPE ->
          "The chain does not take this type of key yet. Use K1 or R1.";
      case INVALID_HTTP_REQUEST ->
          "The request is malformed. /v1/node/openapi.json describes each route.";
      case PLUGIN_CONFIG -> "A setting cannot be used. Correct the one that the detail names.";
      case UNSUPPORTED_FEATURE, PLUGIN ->
          "This node does not offer that. Ask another, or change its options.";

      case ABI -> "The ABI is invalid. Build the contract again, and set its ABI.";
      case ABI_NOT_FOUND -> "The account has no ABI. Set one, or use packed data.";
      case PACK, UNPACK, INVALID_ACTION_ARGS ->
          "The data does not fit its type. Compare it with the contract's ABI.";
      case ABI_SERIALIZATION_DEADLINE, ABI_RECURSION_DEPTH ->
          "The data is too large or too deep to convert. Use packed data.";

      case TRANSACTION -> "The transaction is invalid. Correct it, and sign it again.";
      case EXPIRED_TX ->
          "The transaction has expired. Sign it again with a later expiration, and check the"
              + " sender's clock.";
      case TX_EXP_TOO_FAR -> "The expiration is too far ahead. Count it from head_block_time.";
      case INVALID_REF_BLOCK ->
          "The reference block is not on this chain. Refer to the last irreversible block.";
      case TX_DUPLICATE ->
          "The chain has this transaction already. To repeat it, change its expiration.";
      case DEFERRED_TX_DUPLICATE ->
          "The contract has a deferred transaction with this id already. Wait for it, or cancel it.";
      case CFA_INSIDE_GENERATED_TX, ILL_FORMED_DEFERRED_TRANSACTION_GENERATION_CONTEXT ->
          "A contract sent an invalid deferred transaction. Tell the contract's author.";
      case TX_NO_AUTHS -> "The transaction has no authorization. Give an action one.";
      case TOO_MANY_TX_AT_ONCE -> "There are too many transactions. Send fewer at once.";
      case TX_RESOURCE_EXHAUSTION ->
          "The node has no room for the transaction. Send it again later.";
      case TX_NOT_FOUND, UNKNOWN_TRANSACTION ->
          "This node does not know the transaction. Check its id, or ask a node with more history.";

      case AUTHORIZATION -> "The authorization is wrong. Check each action's actor and permission.";
      case MISSING_AUTH ->
          "A required authority is missing. Add that account to the action's authorization.";
      case UNSATISFIED_AUTHORIZATION ->
          "The signatures do not satisfy the declared authorization. Sign with its keys, for this"
              + " chain's id.";
      case TX_DUPLICATE_SIG, TX_IRRELEVANT_SIG ->
          "A signature is not needed. Sign only with the keys that get_required_keys names.";

      case ACTION_VALIDATE -> "An action was refused. Correct what the detail names.";
      case ACCOUNT_NAME_EXISTS -> "The account name is taken. Choose another.";
      case EOSIO_ASSERT_MESSAGE, EOSIO_ASSERT_CODE ->
          "The contract refused the action. The detail has its reason.";
      case WASM, CONTRACT, CONTRACT_API, ABORT_CALLED, UNACCESSIBLE_API ->
          "The contract failed. Check the action's data, or tell the contract's author.";
      case WASM_SERIALIZATION_ERROR ->
          "The module cannot be deployed. Build it for the features and limits of this chain.";
      case SET_EXACT_CODE -> "The account has this code already. Nothing needs to be done.";

      case RAM_USAGE_EXCEEDED -> "An account has too little RAM. Buy more, or free some.";
      case TX_NET_USAGE_EXCEEDED ->
          "The transaction needs more NET than it may use. Get the account more, or make it"
              + " smaller.";
      case TX_CPU_USAGE_EXCEEDED, DEADLINE ->
          "The transaction needs more CPU than it may use. Get the account more, or split the"
              + " work.";
      case BLOCK_NET_USAGE_EXCEEDED, BLOCK_CPU_USAGE_EXCEEDED ->
          "The block is full. Send the transaction again.";
      case GREYLIST_NET_USAGE_EXCEEDED, GREYLIST_CPU_USAGE_EXCEEDED ->
          "This node holds the account to its own share. Get it more, or wait.";
      case WHITELIST_BLACKLIST, SUBJECTIVE_BLOCK_PRODUCTION, SIG_VARIABLE_SIZE_LIMIT ->
          "This node's policy refuses the transaction. Change it, or ask the node's operator.";

      case ACCOUNT_QUERY ->
          "The account cannot be read. The detail says whether its name or its stored ABI is at fault.";
      case PERMISSION_QUERY -> "There is no such permission. Check the account and the name.";
      case CONTRACT_TABLE_QUERY ->
          "The table cannot be read that way. Compare the request with the contract's ABI.";
      case UNKNOWN_BLOCK ->
          "This node does not have the block. get_info gives the range that it has.";

      case BLOCK_VALIDATE -> "The block is invalid. Take it from another peer or log.";
      case UNLINKABLE_BLOCK ->
          "The block does not follow one that this node has. Send its parents first.";
      case PROTOCOL_FEATURE, INVALID_PROTOCOL_FEATURES_TO_ACTIVATE ->
          "The feature cannot be activated now. Check its digest and its dependencies.";
      case SNAPSHOT -> "The snapshot cannot be used. Download it again, or take another.";
      case CHECKPOINT ->
          "The block contradicts a checkpoint. Check that option, and the peer's chain.";
      case PRODUCER -> "The producer cannot do that now. The detail says why.";
      default -> of(error.parent().orElseThrow());
    };
  }
}
