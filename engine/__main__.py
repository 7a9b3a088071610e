from plumbago.cli import main

main()
