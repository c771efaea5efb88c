package dev.nyala.statehistory.actions;

import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.crypto.Signature;
import java.util.List;

/** What a transaction was billed and who signed it, which a search shows with its first action. */
public record Bill(ReceiptHeader receipt, List<Signature> signatures) {}
