/** One part of a mail's body, decoded. */
export type MailBody = { html: string } | { text: string };

export interface MailAttachment {
  name: string;
  content: Uint8Array;
  /** Without its angle brackets. A picture that an HTML body names by `cid:` is shown there, not on a page of its own. */
  contentId?: string;
  /** The address by which an HTML body may name it instead. */
  location?: string;
  /** The charset that the mail declares for a text file. */
  charset?: string;
  /**
   * Set for what gets no pages. `packaging` only wraps or signs what is shown. A `signature` is one that was sent as a
   * file, for another file. `encrypted` is the content that cannot be shown.
   */
  role?: 'packaging' | 'signature' | 'encrypted';
  /** For a picture that is sent inline between text parts: how many of the mail's bodies precede it. */
  afterBody?: number;
}

/** A mail, whichever format it came in. Addresses are as people read them: `Name <address>, ...`. */
export interface Mail {
  from: string;
  to: string;
  cc: string;
  bcc?: string;
  replyTo?: string;
  /** Who sent it on behalf of `from`. It may be the same person. */
  sender?: string;
  importance?: 'high' | 'low';
  /** With its angle brackets. */
  messageId?: string;
  /** Every header field, decoded, by its name in lower case. A field that is repeated has a line for each. */
  headers?: Record<string, string>;
  /** The sender's own text where it is not a date that can be read. */
  date: Date | string;
  subject: string;
  /** What the reader should know of the mail as a whole, a sentence each: that it is signed, or encrypted. */
  notes: string[];
  /** All are shown, in order. */
  bodies: MailBody[];
  attachments: MailAttachment[];
}
