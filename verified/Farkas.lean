import Farkas.Check
