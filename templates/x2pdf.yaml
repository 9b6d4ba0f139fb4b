name: Anything to PDF
description: Unpacks and converts all inputs, in order, into one PDF with bookmarks.

parameters:
  merge:
    type: boolean
    description: One PDF for all inputs; false gives one PDF for each input.
    default: true
  pageSize:
    type: string
    description: Paper for text, mail and pictures. Unset, it is A4, but a scan keeps its size and a lone picture fills its page.
    options: [A3, A4, A5, Letter, Legal]
  password:
    type: string
    description: Opens locked PDF and Office files, and archives.
    secret: true
  passwords:
    type: string
    description: Further passwords, one a line. Each locked file tries all of them.
    secret: true
  pictureSize:
    type: string
    description: Set attached pictures on paper, or give every picture a page of its original size.
    options: [paper, original]
    default: paper
  maxDpi:
    type: integer
    description: Scales down pictures that have more pixels per inch on their page, also inside PDFs. Unset, all stay as they are.
  dropBlankPages:
    type: boolean
    description: Leaves out scanned pages with nothing on them.
    default: false
  tagged:
    type: boolean
    description: Gives accessibility tags to everything that docgate sets.
    default: false
  onUnconvertible:
    type: string
    description: For an attachment or archive entry that cannot be converted, embed it with a notice page, or fail the job.
    options: [embed, fail]
    default: embed
  timeZone:
    type: string
    description: The time zone in which the dates of mail are shown, such as Europe/Berlin.
    default: UTC
  locale:
    type: string
    description: The language of dates, sizes and a mail's cover, such as de-DE. Also the formats that a workbook leaves to its reader.
    default: en-GB
  encoding:
    type: string
    description: The code page of text that is not Unicode and names none, such as windows-1250. Unset, it is detected.
  fitSheetsToWidth:
    type: boolean
    description: Shrinks each spreadsheet to the width of its page.
    default: false
  trackedChanges:
    type: string
    description: Print the marks of tracked changes, or accept them and print the final text.
    options: [show, accept]
    default: show
  comments:
    type: string
    description: Make PDF notes of the comments in Office files, or omit them.
    options: [notes, omit]
    default: notes
  proof:
    type: string
    description: Where the pages do not say what the file stores, warn, or fail the job. Off skips the comparison.
    options: [warn, fail, off]
    default: warn
  contentsXml:
    type: boolean
    description: Adds the tree of parts and their pages as a second result, in XML.
    default: false

steps:
  - step: unpack
    withParameters: true
  - step: render
    withParameters: true
  - step: merge
    with:
      acrossInputs: ${merge}
  - step: contents
    if: ${contentsXml}
    last: true
