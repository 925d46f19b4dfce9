<?xml version="1.0" encoding="UTF-8"?>
<!-- The types in rowcall.desktop that the shared MIME database may lack. It has CSV and TSV. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-pipe-separated-values">
    <comment>Pipe-separated table</comment>
    <sub-class-of type="text/plain"/>
    <generic-icon name="x-office-spreadsheet"/>
    <glob pattern="*.psv"/>
  </mime-type>
  <mime-type type="application/x-ndjson">
    <comment>JSON Lines</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.jsonl"/>
    <glob pattern="*.ndjson"/>
  </mime-type>
  <mime-type type="application/vnd.apache.parquet">
    <comment>Parquet table</comment>
    <generic-icon name="x-office-spreadsheet"/>
    <glob pattern="*.parquet"/>
  </mime-type>
</mime-info>
