package dev.nyala.chain.execution;

/** Whether a user's transaction has to be signed for the permissions that it declares. */
public enum SignatureCheck {
  /** The protocol's rule for a transaction in a block. */
  REQUIRED,
  /** The declared permissions must still exist and suit their actions, as in a dry run. */
  SKIPPED
}
