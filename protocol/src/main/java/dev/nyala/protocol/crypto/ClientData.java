package dev.nyala.protocol.crypto;

/**
 * The members of a WebAuthn signature's client data that the chain checks; an absent one is empty.
 * Each char stands for one byte, since the text need not be UTF-8.
 */
record ClientData(String type, String challenge, String origin) {}
