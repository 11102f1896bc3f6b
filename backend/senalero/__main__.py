from senalero.cli import main

main()
