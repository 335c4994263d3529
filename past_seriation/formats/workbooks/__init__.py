"""Tables kept as workbooks: Excel, OpenDocument and Tilia."""
