NAME r 5 Variables 3 Constraints
 XL y         a       
 XL e1        b[1]    
 XL MPS_Rga   c       
 UL x[1,2]  
 UL MPS_Rgb[1]
ENDATA
