name: order-lines
input:
  columns: { InvoiceNo: id }
entity: CustomerID
time: InvoiceDate
features: |
  SELECT CustomerID, date_diff('day', max(InvoiceDate), $as_of) AS recency, count(*) AS lines FROM events GROUP BY ALL
