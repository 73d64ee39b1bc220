from mcx._cli import main

# Worker processes import this module again on Windows and macOS.
if __name__ == "__main__":
    main()
